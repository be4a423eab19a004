#include "bench/rig/testpmd.h"

#include <stdio.h>

#include "bench/statistics.h"

enum { QUICK_BURSTS = 2 };

static const unsigned bursts[TESTPMD_BURSTS] = {64, 256, 32, 128, 512};

/* A trial is this much of a measurement. */
static const double trial_share = 0.25;

static bool launch(struct forwarder *forwarder, const struct bench *bench, unsigned burst,
                   struct error *error)
{
	struct short_text cores =
		short_text("--lcores=0@%d,1@%d", bench->load_cpu, bench->worker_cpu);
	struct short_text burst_option = short_text("--burst=%u", burst);
	char ports[2][160];

	for (unsigned id = 0; id < 2; id++)
		snprintf(ports[id], sizeof ports[id],
		         "--vdev=net_memif%u,id=%u,role=server,socket-abstract=no,socket=%s", id,
		         id, forwarder->memif_path.text);

	const char *const arguments[] = {
		bench->testpmd,
		cores.text,
		"--no-pci",
		"--no-huge",
		"-m256",
		"--no-shconf",
		"--no-telemetry",
		ports[0],
		ports[1],
		"--",
		"--forward-mode=io",
		burst_option.text,
		"--mbcache=512",
		"--total-num-mbufs=8192",
		"--no-mlockall",
		"--no-flush-rx",
		"--disable-link-check",
		"--stats-period=86400", /* without it, testpmd ends when its input does */
		NULL,
	};

	return process_start(&forwarder->process, "testpmd", arguments, error);
}

bool testpmd_start(struct testpmd *testpmd, struct bench *bench, struct error *error)
{
	*testpmd = (struct testpmd){.count = bench->quick ? QUICK_BURSTS : TESTPMD_BURSTS};
	for (unsigned index = 0; index < testpmd->count; index++) {
		struct forwarder *candidate = &testpmd->candidates[index];

		forwarder_prepare(candidate, bench, false);
		if (!launch(candidate, bench, bursts[index], error) ||
		    !forwarder_attach(candidate, LOAD_SHORT_RING, error))
			return fail(error, "%s; install dpdk-dev, or name testpmd with --testpmd",
			            error->message);
		process_pause(&candidate->process);
	}
	return true;
}

bool testpmd_tune(struct testpmd *testpmd, const struct bench *bench, uint32_t size,
                  struct error *error)
{
	struct samples rates[TESTPMD_BURSTS] = {0};
	struct traffic traffic = {FRAME_SWAP, 1, size};
	struct throughput throughput = {0};
	double best = 0;
	bool tuned = true;

	if (size == testpmd->size)
		return true;
	for (unsigned round = 0; round < bench->rounds; round++)
		for (unsigned index = 0; tuned && index < testpmd->count; index++) {
			tuned = forwarder_take_turn(&testpmd->candidates[index], traffic,
			                            bench->seconds * trial_share, &throughput,
			                            error);
			samples_add(&rates[index], throughput.mpps);
		}
	for (unsigned index = 0; index < testpmd->count; index++) {
		double rate = samples_finish(&rates[index]).median;

		if (rate > best) {
			best = rate;
			testpmd->best = &testpmd->candidates[index];
			testpmd->burst = bursts[index];
		}
	}
	testpmd->size = size;
	return tuned;
}

void testpmd_stop(struct testpmd *testpmd)
{
	for (unsigned index = 0; index < testpmd->count; index++)
		forwarder_end(&testpmd->candidates[index]);
}
