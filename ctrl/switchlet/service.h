/* The service that an entry asks for: whose it is, and what is guaranteed to it. */
#pragma once

#include "ctrl/model/kind.h"
#include "dp/dataplane.h"

#define DEFAULT_SWITCHLET "default"
#define LARGEST_BURST (1ull << 34)

enum { EXCEED_DROP, EXCEED_REMARK };

extern const char *const exceed_choices[];

/* A guarantee as it is written, on an entry or in a context. */
struct contract {
	uint64_t bandwidth, burst, excess_burst, peak, peak_burst;
	uint32_t exceed, remark_class;
};

struct service {
	struct name switchlet, context, hold;
	struct contract contract;
};

#define CONTRACT_DEFAULTS \
	{ \
		.exceed = UNSET, .remark_class = UNSET \
	}
#define SERVICE_DEFAULTS \
	.service = {.switchlet = {DEFAULT_SWITCHLET}, .contract = CONTRACT_DEFAULTS}

/* clang-format off */
#define BURST_KEY(name, object, field, help) \
	{KEY(name, VALUE_SIZE, object, field, help), .min = 1, .max = LARGEST_BURST}

#define OWNER_KEY(object, field, more_flags) \
	{KEY("switchlet", VALUE_NAME, object, field, "the switchlet that it belongs to"), \
	 .flags = KEY_OWNER | KEY_SHOWN | (more_flags), .refers_to = "switchlets"}

// NOLINTBEGIN(bugprone-macro-parentheses): `in` is a member's name
#define CONTRACT_KEYS(object, in, bandwidth_flags) \
	{KEY("bandwidth", VALUE_RATE, object, in.bandwidth, "guaranteed, and held to it"), \
	 .min = 1, .flags = (bandwidth_flags)}, \
	BURST_KEY("burst", object, in.burst, "the depth of its token bucket"), \
	{KEY("exceed", VALUE_CHOICE, object, in.exceed, "what becomes of traffic above it"), \
	 .choices = exceed_choices}, \
	{KEY("remark-class", VALUE_NUMBER, object, in.remark_class, \
	     "the class that re-marked packets get"), .max = 7}, \
	BURST_KEY("excess-burst", object, in.excess_burst, "re-mark this much, then drop"), \
	{KEY("peak", VALUE_RATE, object, in.peak, "re-mark up to this rate, then drop"), .min = 1}, \
	BURST_KEY("peak-burst", object, in.peak_burst, "the depth of the peak's bucket")
// NOLINTEND(bugprone-macro-parentheses)

/* All but the OWNER_KEY, whose place and flags vary. */
#define SERVICE_KEYS(object) \
	CONTRACT_KEYS(object, service.contract, 0), \
	{KEY("context", VALUE_NAME, object, service.context, "a guarantee by name"), \
	 .refers_to = "contexts"}, \
	{KEY("hold", VALUE_NAME, object, service.hold, "held bandwidth to draw it from"), \
	 .refers_to = "holds"}
/* clang-format on */

bool contract_check(const struct contract *contract, struct error *error);
struct guarantee contract_guarantee(const struct contract *contract);

bool service_check(const struct service *service, struct error *error);

/* Gives the plan its switchlet, and lets it in by all of the switchlet's ports. */
bool service_plan(const struct layout *layout, const struct service *service, struct plan *plan,
                  struct error *error);

/* Gives it its guarantee too. Apart, as a context may be gone by the time its entry is removed. */
bool service_resolve(struct plan *plan, enum origin origin, struct error *error);
