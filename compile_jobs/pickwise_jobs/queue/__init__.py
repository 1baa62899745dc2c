"""How a compile job travels, in that order.

intake      reads an upload, stores it and announces its job
broker      the Celery app; `transport` has its settings for Redis, RabbitMQ and our own `spool`
worker      the process that takes messages; `embedded` is the one that a server brings along
tasks       what a message makes it do; on Redis, `renewal` keeps the message meanwhile
runner      one attempt at one job; `validation` then runs the model's test sheets
"""
