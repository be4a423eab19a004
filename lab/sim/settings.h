/* What shapes a run. Each is a key of the lab file's `sim` group, and an option that overrides it.
 */
#pragma once

#include <libconfig.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/timer.h"

#define SIM_LONGEST_TIME (SECOND * 3600 * 24 * 30)

enum { SIM_CERTAIN = 1000000, SIM_MAX_FAULTS = 100000, SIM_SETTING_COUNT = 11 };

/* Times are in nanoseconds, and chances in parts of SIM_CERTAIN. */
struct sim_settings {
	uint64_t seed;
	uint64_t loss, duplicate, delay, jitter;
	uint64_t cuts, restarts, outage, faults_until;
	uint64_t duration, settle;
};

struct sim_setting {
	const char *name;
	const struct sim_unit *unit;
	size_t offset;
	const char *help;
};

struct sim_unit {
	const char *word; /* for --help */
	bool (*parse)(const char *text, uint64_t *value, struct error *error);
};

extern const struct sim_setting sim_setting_table[SIM_SETTING_COUNT];

bool sim_time_parse(const char *text, uint64_t *time, struct error *error);

/* The defaults, then `group`, then the texts in `options`. Any of those may be NULL. */
bool sim_settings_read(struct sim_settings *settings, const config_setting_t *group,
                       const char *const options[SIM_SETTING_COUNT], struct error *error);
