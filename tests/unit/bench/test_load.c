/* The load source against a forwarder in this process, whose faults are known. */
#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "bench/clock.h"
#include "bench/load/load.h"
#include "tests/unit/cli/testing.h"

enum { SLOTS = 64, FRAMES = 50, NEVER = -1 };

struct scene {
	struct load load;
	uint64_t checked;
	int damaged, dropped; /* frame numbers; dropping FRAMES means all of them */
	int queued;
	struct error error;
};

static struct memif_queue make_queue(void)
{
	size_t size = sizeof(struct memif_ring) + SLOTS * sizeof(struct memif_descriptor);

	return (struct memif_queue){memset(aligned_alloc(MEMIF_CACHE_LINE, size), 0, size),
	                            calloc(SLOTS, MEMIF_BUFFER_STRIDE), SLOTS};
}

static void free_queue(struct memif_queue queue)
{
	free(queue.ring);
	free(queue.buffers);
}

static void produce(void *context, uint32_t room, double now)
{
	struct scene *scene = context;

	(void)now;
	for (; room && scene->queued < FRAMES; room--)
		load_queue(&scene->load, scene->queued++);
}

static bool forward(void *context, double start, struct error *error)
{
	struct scene *scene = context;
	struct memif_queue *in = &scene->load.source.to_server,
			   *out = &scene->load.sink.from_server;
	uint16_t tail = 0;

	while (atomic_load(&in->ring->head) != FRAMES)
		if (clock_now() > start + 10) {
			error_set(error, "nothing was sent");
			return false;
		}
	for (int number = 0; number < FRAMES; number++) {
		uint32_t length = memif_descriptor(in, number)->length;

		if (number == scene->dropped || scene->dropped == FRAMES)
			continue;
		memcpy(memif_buffer(out, tail), memif_buffer(in, number), length);
		memif_buffer(out, tail)[length - 1] ^= number == scene->damaged;
		memif_descriptor(out, tail++)->length = length;
	}
	atomic_store(&out->ring->tail, tail);
	atomic_store(&in->ring->tail, FRAMES);
	return true;
}

static bool play(struct scene *scene)
{
	struct load_run run = {
		.traffic = {FRAME_SWAP, FRAMES, FRAME_IMIX},
		.seconds = 0.01,
		.check_every = 1,
		.produce = produce,
		.context = scene,
		.sideline = {forward, scene},
	};
	struct load *load = &scene->load;

	*load = (struct load){.cpu = sched_getcpu(), .checked_total = &scene->checked};
	load->source.to_server = make_queue();
	load->sink.from_server = make_queue();
	atomic_store(&load->sink.from_server.ring->head, SLOTS);

	bool succeeded = load_run(load, &run, &scene->error);

	free_queue(load->source.to_server);
	free_queue(load->sink.from_server);
	return succeeded;
}

TEST(sound_frames_are_all_counted)
{
	struct scene scene = {.damaged = NEVER, .dropped = NEVER};

	assert_true(play(&scene));
	assert_int_equal(scene.checked, FRAMES);
	assert_int_equal(load_lost(&scene.load), 0);
}

TEST(a_dropped_frame_is_lost)
{
	struct scene scene = {.damaged = NEVER, .dropped = 7};

	assert_true(play(&scene));
	assert_int_equal(load_lost(&scene.load), 1);
}

TEST(a_damaged_frame_fails_the_run)
{
	struct scene scene = {.damaged = FRAMES - 1, .dropped = NEVER};

	assert_false(play(&scene));
	assert_non_null(strstr(scene.error.message, "a wrong frame came back"));
}

TEST(silence_fails_the_run)
{
	struct scene scene = {.damaged = NEVER, .dropped = FRAMES};

	assert_false(play(&scene));
	assert_string_equal(scene.error.message, "no frame came back");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(sound_frames_are_all_counted),
		cmocka_unit_test(a_dropped_frame_is_lost),
		cmocka_unit_test(a_damaged_frame_fails_the_run),
		cmocka_unit_test(silence_fails_the_run),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
