"""Streams of frames, slow enough that a busy machine loses none, and TCP connections."""
import concurrent.futures
import contextlib
import random
import socket
import threading
import time

from .waiting import PATIENCE, wait_until


def offer(streams, seconds):
    """Sends each (wire, frame, frames a second) evenly, and catches up after a stall."""
    schedule = sorted(((number / rate, wire, frame) for wire, frame, rate in streams
                       for number in range(round(rate * seconds))), key=lambda item: item[0])
    start = time.monotonic()
    for due, wire, frame in schedule:
        if (early := start + due - time.monotonic()) > 0:
            time.sleep(early)
        wire.send(frame)


def flood(router, side, frame, count, batch=100):
    """Sends as fast as the port takes frames in, never more at once than its queue holds."""
    def taken():
        return router.port(side.name)["rx-packets"]

    before = taken()
    for sent in range(batch, count + 1, batch):
        side.wire.send(*[frame] * batch)
        wait_until(lambda: taken() >= before + sent, "the port to take a batch")


@contextlib.contextmanager
def lossless(near, far, pairs, noise=()):
    """While the block runs, sends each (frame, what it must become), and misses none.

    The `noise` frames go along, and may come out as anything or not at all.
    """
    wanted = [result for _, result in pairs]
    running, done = threading.Event(), threading.Event()

    def one_round():
        near.send(*noise, *(frame for frame, _ in pairs))
        for result in wanted:
            while (frame := far.receive()) != result:
                assert noise and frame not in wanted

    def rounds():
        try:
            while not done.is_set():
                one_round()
                running.set()
            one_round()
        finally:
            running.set()

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(rounds)
        running.wait()
        try:
            yield
        finally:
            done.set()
        outcome.result()


@contextlib.contextmanager
def tcp_connection(client, server, address, port=5001):
    """The two ends of a connection between two namespaces."""
    with server.socket() as listener, client.socket() as near:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((address, port))
        listener.listen()
        for end in (listener, near):
            end.settimeout(PATIENCE)
        near.connect((address, port))
        with listener.accept()[0] as far:
            far.settimeout(PATIENCE)
            yield near, far


def expect_transfer(sender, receiver, size):
    """Sends bytes down a connection, and checks that the same come out."""
    data = random.Random(size).randbytes(size)
    with concurrent.futures.ThreadPoolExecutor(1) as pool, receiver.makefile("rb") as stream:
        sending = pool.submit(sender.sendall, data)
        intact = stream.read(size) == data
        sending.result()
    assert intact
