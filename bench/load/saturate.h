/* The load source at full speed: the ring is kept full, so the forwarder sets the rate. */
#pragma once

#include "bench/load/load.h"

struct throughput {
	double taken_mpps;     /* into the forwarder */
	double mpps, gigabits; /* out of it, counting frames without FCS */
	double starved; /* percent of late refills: when high, the load source set the rate */
};

/* Sends to entries drawn at random, and checks a sample of the frames. */
bool saturate_measure(struct load *load, struct traffic traffic, double seconds,
                      struct throughput *throughput, struct error *error);

/* A short run that lets caches fill and the forwarder wake before a measurement. */
bool saturate_warm_up(struct load *load, struct traffic traffic, struct error *error);

/* The same load beside other work, with every frame checked so that `load_lost` is exact. */
bool saturate_beside(struct load *load, struct traffic traffic, double seconds,
                     struct sideline sideline, struct error *error);
