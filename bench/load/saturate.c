#include "bench/load/saturate.h"

#include "bench/load/random.h"

/* A prime, so that the sample meets every slot of the ring and every place in a burst. */
enum { SAMPLE_EVERY = 31, LEAST_BATCH = 128 };

static const double warm_up_time = 0.05;

struct filler {
	struct load *load;
	uint32_t entries;
	uint64_t random;
};

static void fill(void *context, uint32_t room, double now)
{
	struct filler *filler = context;
	uint64_t random = filler->random;

	(void)now;
	if (room < LEAST_BATCH)
		return;
	while (room--)
		load_queue(filler->load, random_below(&random, filler->entries));
	filler->random = random;
}

static bool saturate(struct load *load, struct load_run run, struct error *error)
{
	/* A seed that moves on, or a run would replay the entries that its warm-up cached. */
	struct filler filler = {load, run.traffic.entries, RANDOM_SEED + load->tally.sent};

	run.produce = fill;
	run.context = &filler;
	return load_run(load, &run, error);
}

bool saturate_measure(struct load *load, struct traffic traffic, double seconds,
                      struct throughput *throughput, struct error *error)
{
	struct load_run run = {.traffic = traffic, .seconds = seconds, .check_every = SAMPLE_EVERY};

	if (!saturate(load, run, error))
		return false;

	double elapsed = load->last_arrival - load->start;

	if (elapsed < seconds)
		elapsed = seconds;
	*throughput = (struct throughput){
		.taken_mpps = load->tally.sent / elapsed / 1e6,
		.mpps = load->tally.received / elapsed / 1e6,
		.gigabits = load->tally.received_bytes * 8 / elapsed / 1e9,
		.starved = 100.0 * load->tally.late_refills / load->tally.refills,
	};
	return true;
}

bool saturate_warm_up(struct load *load, struct traffic traffic, struct error *error)
{
	struct throughput ignored;

	return saturate_measure(load, traffic, warm_up_time, &ignored, error);
}

bool saturate_beside(struct load *load, struct traffic traffic, double seconds,
                     struct sideline sideline, struct error *error)
{
	struct load_run run = {
		.traffic = traffic, .seconds = seconds, .check_every = 1, .sideline = sideline};

	return saturate(load, run, error);
}
