#include "lab/sim/settings.h"

#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "lab/plan/setting.h"

static bool parse_seed(const char *text, uint64_t *seed, struct error *error)
{
	return number_parse(text, 0, UINT32_MAX, seed, error);
}

static bool parse_count(const char *text, uint64_t *count, struct error *error)
{
	return number_parse(text, 0, SIM_MAX_FAULTS, count, error);
}

static bool parse_chance(const char *text, uint64_t *chance, struct error *error)
{
	char *rest;
	double value = strtod(text, &rest);
	bool percent = strcmp(rest + strspn(rest, " "), "%") == 0;

	value /= percent ? 100 : 1;
	if (rest == text || (*rest && !percent) || !(value >= 0 && value <= 1))
		return fail(error, "'%.40s' is no chance; give 0 to 1, or 0%% to 100%%", text);
	*chance = (uint64_t)(value * 2 * SIM_CERTAIN + 1) / 2;
	return true;
}

bool sim_time_parse(const char *text, uint64_t *time, struct error *error)
{
	return duration_parse(text, time, error) &&
	       (*time <= SIM_LONGEST_TIME ||
	        fail(error, "'%.40s' is more than 30 days; give a shorter time", text));
}

static const struct sim_unit seed_unit = {"N", parse_seed}, count_unit = {"N", parse_count};
static const struct sim_unit chance_unit = {"CHANCE", parse_chance};
static const struct sim_unit time_unit = {"TIME", sim_time_parse};

#define SETTING(name, unit, field, help) \
	{ \
		name, &(unit), offsetof(struct sim_settings, field), help \
	}

const struct sim_setting sim_setting_table[SIM_SETTING_COUNT] = {
	SETTING("seed", seed_unit, seed, "The same seed gives the same run; 1 by default"),
	SETTING("delay", time_unit, delay, "Of every link; 1ms by default"),
	SETTING("jitter", time_unit, jitter,
                "Delay each packet by up to this more, reordering them"),
	SETTING("loss", chance_unit, loss, "Lose packets: 0.05 or 5%"),
	SETTING("duplicate", chance_unit, duplicate, "Deliver packets twice"),
	SETTING("cuts", count_unit, cuts, "Cut this many links, half of them silently"),
	SETTING("restarts", count_unit, restarts, "Restart this many routers, half by a kill"),
	SETTING("outage", time_unit, outage, "The longest that each lasts; 10s by default"),
	SETTING("faults-until", time_unit, faults_until,
                "When all these faults end; 60s with cuts or restarts"),
	SETTING("settle", time_unit, settle, "The quiet that counts as converged; 45s by default"),
	SETTING("duration", time_unit, duration, "Run for this long, and not until converged"),
};

static bool set(struct sim_settings *settings, const struct sim_setting *setting, const char *text,
                struct error *error)
{
	return setting->unit->parse(text, (uint64_t *)((char *)settings + setting->offset),
	                            error) ||
	       fail(error, "%s: %s", setting->name, error->message);
}

static bool read_group(struct sim_settings *settings, const config_setting_t *group,
                       struct error *error)
{
	const char *keys[SIM_SETTING_COUNT + 2] = {"script"};

	for (size_t i = 0; i < SIM_SETTING_COUNT; i++) {
		const config_setting_t *member = lab_member(group, sim_setting_table[i].name);
		const char *text = member ? lab_text(member, error) : NULL;

		if (member && (!text || !set(settings, &sim_setting_table[i], text, error)))
			return lab_blame(member, error);
		keys[i + 1] = sim_setting_table[i].name;
	}
	return lab_only_keys(group, keys, error);
}

bool sim_settings_read(struct sim_settings *settings, const config_setting_t *group,
                       const char *const options[SIM_SETTING_COUNT], struct error *error)
{
	*settings = (struct sim_settings){.seed = 1,
	                                  .delay = MILLISECOND,
	                                  .outage = 10 * SECOND,
	                                  .faults_until = NEVER,
	                                  .duration = NEVER,
	                                  .settle = 45 * SECOND};
	if (!read_group(settings, group, error))
		return false;
	for (size_t i = 0; i < SIM_SETTING_COUNT; i++)
		if (options[i] && !set(settings, &sim_setting_table[i], options[i], error))
			return false;
	if ((settings->cuts || settings->restarts) && settings->faults_until == NEVER)
		settings->faults_until = 60 * SECOND;
	return true;
}
