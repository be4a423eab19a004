#include "bench/load/load.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "bench/clock.h"

/* Looking at the rings more often would keep taking their indexes out of the worker's cache. */
static const double poll_interval = 4e-6;
static const double thread_start_allowance = 2e-3, quiet_time = 0.1, drain_limit = 5;

struct driver {
	struct load *load;
	const struct load_run *run;
	struct error error;
	bool succeeded;
};

bool load_attach(struct load *load, const char *path, uint32_t slots, struct error *error)
{
	/* The sink holds a full source ring and the worker's burst, so it never causes a loss. */
	return (load->source.memory || memif_connect(&load->source, path, 0, slots, error)) &&
	       (load->sink.memory || memif_connect(&load->sink, path, 1, 2 * slots, error));
}

void load_detach(struct load *load)
{
	memif_close(&load->source);
	memif_close(&load->sink);
	load->head = 0;
}

static void build_frames(struct load *load, struct traffic traffic)
{
	struct memif_queue *queue = &load->source.to_server;

	load->operation = traffic.operation;
	for (uint32_t slot = 0; slot < queue->slots; slot++) {
		uint32_t length = frame_length(traffic.size, slot);

		frame_build(memif_buffer(queue, slot), traffic.operation, length);
		memif_descriptor(queue, slot)->length = length;
	}
}

static bool reject(const uint8_t *frame, uint32_t length, struct error *error)
{
	enum { SHOWN_BYTES = 64 };
	char hexadecimal[2 * SHOWN_BYTES + 1] = "";

	for (uint32_t index = 0; index < length && index < SHOWN_BYTES; index++)
		snprintf(hexadecimal + 2 * index, 3, "%02x", frame[index]);
	return fail(error, "a wrong frame came back, of %u bytes: %s", length, hexadecimal);
}

static bool inspect(struct driver *driver, const uint8_t *frame, uint32_t length, double now)
{
	const struct load_run *run = driver->run;
	struct load *load = driver->load;
	uint32_t entry = 0;
	enum frame_verdict verdict =
		frame_check(frame, length, load->operation, load->routed, &entry);

	if (verdict == FRAME_CHATTER) {
		load->tally.received--;
		load->tally.received_bytes -= length;
		return true;
	}
	if (verdict == FRAME_WRONG || entry >= run->traffic.entries)
		return reject(frame, length, &driver->error);
	load->tally.checked++;
	if (run->observe)
		run->observe(run->context, entry, now);
	return true;
}

static bool receive(struct driver *driver, double now)
{
	struct load *load = driver->load;
	const struct memif_queue queue = load->sink.from_server;
	uint16_t next = atomic_load_explicit(&queue.ring->head, memory_order_relaxed) - queue.slots;
	uint16_t tail = atomic_load_explicit(&queue.ring->tail, memory_order_acquire);

	if (next == tail)
		return true;
	for (; next != tail; next++) {
		struct memif_descriptor *descriptor = memif_descriptor(&queue, next);
		uint32_t length = descriptor->length;

		descriptor->length = MEMIF_BUFFER_BYTES;
		load->tally.received++;
		load->tally.received_bytes += length;
		if (++load->unchecked < driver->run->check_every)
			continue;
		load->unchecked = 0;
		if (!inspect(driver, memif_buffer(&queue, next), length, now))
			return false;
	}
	atomic_store_explicit(&queue.ring->head, tail + queue.slots, memory_order_release);
	load->last_arrival = now;
	return true;
}

static uint16_t frames_waiting(const struct load *load)
{
	return load->head -
	       atomic_load_explicit(&load->source.to_server.ring->tail, memory_order_acquire);
}

static bool step(struct driver *driver, double now)
{
	struct load *load = driver->load;
	struct memif_queue *queue = &load->source.to_server;
	uint16_t before = load->head;

	/* Room is read before the sink is emptied, which bounds the frames under way. */
	uint32_t room = queue->slots - frames_waiting(load);

	if (!receive(driver, now))
		return false;
	driver->run->produce(driver->run->context, room, now);
	if (load->head != before) {
		load->tally.refills++;
		load->tally.late_refills += room == queue->slots;
		load->tally.sent += (uint16_t)(load->head - before);
		atomic_store_explicit(&queue->ring->head, load->head, memory_order_release);
	}
	return true;
}

static bool drain(struct driver *driver)
{
	struct load *load = driver->load;
	double start = clock_now(), busy = start;

	for (;;) {
		double now = clock_now();

		if (frames_waiting(load))
			busy = now;
		if (!receive(driver, now))
			return false;
		if (busy < now && (!load_lost(load) || now - busy > quiet_time))
			return true;
		if (now - start > drain_limit)
			return fail(&driver->error, "the forwarder stopped taking frames");
	}
}

static void *drive(void *argument)
{
	struct driver *driver = argument;
	double next = driver->load->start, end = next + driver->run->seconds;

	while (next < end) {
		double now = clock_now();

		if (now < next)
			continue;
		if (!step(driver, now))
			return NULL;
		next = now + poll_interval;
	}
	driver->succeeded = drain(driver);
	return NULL;
}

static bool start_thread(pthread_t *thread, struct driver *driver, struct error *error)
{
	pthread_attr_t attributes;
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(driver->load->cpu, &cpus);
	pthread_attr_init(&attributes);
	pthread_attr_setaffinity_np(&attributes, sizeof cpus, &cpus);

	int status = pthread_create(thread, &attributes, drive, driver);

	pthread_attr_destroy(&attributes);
	return !status || fail(error, "cannot start the load source: %s", strerror(status));
}

bool load_run(struct load *load, const struct load_run *run, struct error *error)
{
	struct driver driver = {.load = load, .run = run};
	const struct sideline *sideline = &run->sideline;
	pthread_t thread;

	build_frames(load, run->traffic);
	load->tally = (struct tally){0};
	load->start = clock_now() + thread_start_allowance;
	if (!start_thread(&thread, &driver, error))
		return false;

	bool sideline_done = !sideline->run || sideline->run(sideline->context, load->start, error);

	pthread_join(thread, NULL);
	*load->checked_total += load->tally.checked;
	if (!driver.succeeded)
		return fail(error, "%s", driver.error.message);
	return sideline_done && (load->tally.checked || fail(error, "no frame came back"));
}
