"""Tells Redis that this worker still works on the messages that it has taken.

Redis cannot tell when a worker dies. Kombu notes when each message was taken, and any worker puts
back those that are older than the visibility timeout. That timeout is short, so that a dead
worker's messages return soon, and so a living worker has to keep its notes fresh.
"""

import logging
import threading
import time

from celery.worker import state

from pickwise_jobs.queue.broker import Broker
from pickwise_jobs.queue.transport import silence_seconds
from pickwise_jobs.settings import JobSettings

log = logging.getLogger(__name__)

RENEWALS_PER_TIMEOUT = 4  # so that one or two may fail or come late


def renew_messages(broker: Broker, settings: JobSettings, shutdown: threading.Event) -> None:
    while not shutdown.wait(silence_seconds(settings) / RENEWALS_PER_TIMEOUT):
        tags = [request.message.delivery_tag for request in list(state.requests.values())]
        if not tags:
            continue
        try:
            with broker.connection() as connection:
                channel = connection.default_channel
                # With `xx`, a message that was acknowledged meanwhile gets no new note.
                notes = dict.fromkeys(tags, time.time())
                channel.client.zadd(channel.unacked_index_key, notes, xx=True)
        except Exception as error:  # at worst a message comes twice, which does no harm
            log.debug("cannot renew the messages", extra={"cause": error})
