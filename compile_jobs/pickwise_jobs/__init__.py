"""Compile jobs, and the store of models, versions and saved configurations.

    intake --job id--> broker --> worker --> runner --> supervisor --> child
       +------------------> store <------------+

queue         how a job gets from an upload to a worker
store         the database, which is the truth; a message only says that a job is worth a look
supervision   reading and compiling in a child process, under limits
logs, settings, urls, names, reader_warnings, errors

This file imports nothing, since `pickwise compile` uses the supervisor without Celery or a
database.
"""
