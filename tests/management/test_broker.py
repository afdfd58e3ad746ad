"""The folder of messages that stands in for Redis on a laptop."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from testbank.celery import app


@pytest.fixture
def channel(tmp_path):
    folders = {"data_folder_in": str(tmp_path), "data_folder_out": str(tmp_path)}
    with app.connection_for_write(transport_options=folders) as connection:
        yield connection.default_channel


def send(channel, body):
    channel.basic_publish(channel.prepare_message(body), exchange="", routing_key="papers")


def test_a_reader_racing_a_writer_gets_every_message_whole(channel):
    bodies = [f"{number:03}".encode() * 10_000 for number in range(300)]
    received = []
    with ThreadPoolExecutor(1) as pool:
        sending = [pool.submit(send, channel, body) for body in bodies]
        while True:
            all_sent = sending[-1].done()
            if message := channel.basic_get("papers", no_ack=True):
                received.append(message.body)
            elif all_sent:
                break
    assert sorted(received) == bodies


def test_a_damaged_message_does_not_block_the_next(channel, tmp_path):
    (tmp_path / f"0_{tmp_path.name}.papers.msg").write_text('{"body": "cut sh')
    send(channel, b"whole")
    assert channel.basic_get("papers", no_ack=True).body == b"whole"
