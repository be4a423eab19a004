#include "bench/rig/forwarder.h"

#include "bench/clock.h"
#include "bench/rig/sandbox.h"

static const double attach_limit = 20, attach_interval = 0.05;

void forwarder_prepare(struct forwarder *forwarder, struct bench *bench, bool routed)
{
	static unsigned serial;

	*forwarder = (struct forwarder){
		.memif_path = short_text(SANDBOX_FOLDER "/%u.memif", serial++),
		.load.cpu = bench->load_cpu,
		.load.routed = routed,
		.load.checked_total = &bench->frames_checked,
	};
}

bool forwarder_attach(struct forwarder *forwarder, uint32_t slots, struct error *error)
{
	double deadline = clock_now() + attach_limit;

	while (!load_attach(&forwarder->load, forwarder->memif_path.text, slots, error)) {
		if (!process_check(&forwarder->process, error) || clock_now() > deadline)
			return false;
		clock_sleep(attach_interval);
	}
	return true;
}

bool forwarder_take_turn(struct forwarder *forwarder, struct traffic traffic, double seconds,
                         struct throughput *throughput, struct error *error)
{
	process_resume(&forwarder->process);

	bool measured = saturate_warm_up(&forwarder->load, traffic, error) &&
	                saturate_measure(&forwarder->load, traffic, seconds, throughput, error);

	process_pause(&forwarder->process);
	if (!measured)
		error_prefix(error, "%s: ", forwarder->process.name);
	return process_check(&forwarder->process, error) && measured;
}

void forwarder_end(struct forwarder *forwarder)
{
	process_kill(&forwarder->process);
	load_detach(&forwarder->load);
}
