"""Compile jobs, and the store of models, versions and saved configurations.

    intake --job id--> broker --> worker --> runner --> supervisor --> child
       +------------------> store <------------+

The store is the truth; a message only says that a job is worth a look. This file imports
nothing, since `pickwise compile` uses the supervisor without Celery or a database.
"""
