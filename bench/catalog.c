#include "bench/bench.h"

extern const struct benchmark forwarding_benchmark, footprint_benchmark, contracts_benchmark,
	isolation_benchmark, flood_benchmark, switchlets_benchmark, setup_benchmark,
	lsp_setup_benchmark, lsp_scale_benchmark;

const struct benchmark *const bench_catalog[] = {
	&forwarding_benchmark, &footprint_benchmark,
	&contracts_benchmark,  &isolation_benchmark,
	&flood_benchmark,      &switchlets_benchmark,
	&setup_benchmark,      &lsp_setup_benchmark,
	&lsp_scale_benchmark,  NULL, /* the end */
};
