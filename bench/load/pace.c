#include "bench/load/pace.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "bench/load/schedule.h"

static const double longest_step = 200e-6;

/* Well inside the default burst, so that catching up keeps a connection within its contract. */
static const double longest_backlog = 0.05;

struct pacer {
	struct load *load;
	struct pacing *pacing;
	struct schedule *schedule;
	double elapsed; /* since the start, at the last step */
	double played;  /* of the schedule: behind `elapsed` after a stall */
	double backlog; /* how much of that is still to be made up */
};

static uint32_t train_length(const struct flow *flow)
{
	return flow->train ? flow->train : 1;
}

/*
 * After a stall, the schedule catches up only while the ring is nearly empty. All at once, it would
 * overrun the ring through no fault of the router's.
 */
static void advance(struct pacer *pacer, uint32_t room, double now)
{
	bool roomy = room > pacer->load->source.to_server.slots * 7 / 8;
	double gap = now - pacer->load->start - pacer->elapsed;
	double step = fmin(roomy ? pacer->backlog + gap : gap, longest_step);

	pacer->elapsed += gap;
	pacer->played += step;
	pacer->backlog = fmin(pacer->backlog + gap - step, longest_backlog);
	pacer->pacing->longest_stall = fmax(pacer->pacing->longest_stall, gap);
}

static void produce(void *context, uint32_t room, double now)
{
	struct pacer *pacer = context;
	struct pacing *pacing = pacer->pacing;
	uint32_t entry;

	advance(pacer, room, now);
	while (schedule_next(pacer->schedule, pacer->played, &entry)) {
		struct flow *flow = &pacing->flows[entry];
		uint32_t due = train_length(flow), fitting = due < room ? due : room;

		flow->offered += due;
		flow->overrun += due - fitting;
		room -= fitting;
		while (fitting--)
			load_queue(pacer->load, entry);
	}
}

static void observe(void *context, uint32_t entry, double now)
{
	struct pacer *pacer = context;

	pacer->pacing->flows[entry].received++;
	ledger_record(&pacer->pacing->ledger, entry, now - pacer->load->start);
}

static struct schedule *plan(const struct pacing *pacing, uint32_t length)
{
	double *intervals = memory_zeroed(pacing->flow_count * sizeof *intervals);

	for (uint32_t index = 0; index < pacing->flow_count; index++) {
		const struct flow *flow = &pacing->flows[index];

		intervals[index] = 8.0 * length * train_length(flow) / flow->rate;
	}

	struct schedule *schedule = schedule_create(intervals, pacing->flow_count);

	free(intervals);
	return schedule;
}

bool pace_run(struct load *load, struct pacing *pacing, struct error *error)
{
	uint32_t length = frame_length(pacing->size, 0);
	struct pacer pacer = {.load = load, .pacing = pacing, .schedule = plan(pacing, length)};
	struct load_run run = {
		.traffic = {FRAME_SWAP, pacing->flow_count, pacing->size},
		.seconds = pacing->bins * LEDGER_BIN_SECONDS,
		.check_every = 1,
		.produce = produce,
		.observe = observe,
		.context = &pacer,
		.sideline = pacing->sideline,
	};

	pacing->ledger = ledger_create(pacing->flow_count, length, pacing->bins);

	bool done = load_run(load, &run, error);

	schedule_destroy(pacer.schedule);
	return done;
}
