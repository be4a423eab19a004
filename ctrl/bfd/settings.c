#include "ctrl/bfd/settings.h"

#include "base/quantity.h"
#include "base/timer.h"

#define LEAST_INTERVAL (10 * MILLISECOND)
#define MOST_INTERVAL (60 * SECOND)

static bool check(void *object, struct error *error)
{
	const struct bfd_settings *settings = object;

	if (settings->interval < LEAST_INTERVAL || settings->interval > MOST_INTERVAL)
		return fail(error, "interval: %s is out of range; give %s to %s",
		            duration_text(settings->interval).text,
		            duration_text(LEAST_INTERVAL).text, duration_text(MOST_INTERVAL).text);
	return settings->interval % MICROSECOND == 0 ||
	       fail(error, "interval: BFD cannot carry %s; give whole microseconds",
	            duration_text(settings->interval).text);
}

const struct kind bfd_kind = {
	.id = KIND_BFD,
	.name = "bfd",
	.plural = "bfd",
	.help = "how fast BFD finds a dead neighbour",
	.form = FORM_GROUP,
	.size = sizeof(struct bfd_settings),
	/* Neighbours then sit out the second that the largest change keeps us silent for. */
	.defaults = &(struct bfd_settings){.interval = 300 * MILLISECOND, .multiplier = 5},
	.keys =
		(const struct key[]){
			{KEY("interval", VALUE_DURATION, struct bfd_settings, interval,
                             "the least time between packets, each way"),
                         .flags = KEY_SHOWN},
			{KEY("multiplier", VALUE_NUMBER, struct bfd_settings, multiplier,
                             "how many of our packets a neighbour may miss"),
                         .min = 1, .max = UINT8_MAX, .flags = KEY_SHOWN},
			{0},
		},
	.limit = 1,
	.protocol = true,
	.always_on = true,
	.check = check,
};
