/* The lower level of the hierarchy: one guaranteed connection's meter, colour-blind. */
#pragma once

#include "qos/bucket.h"

enum qos_color { QOS_GREEN, QOS_YELLOW, QOS_RED };

/* What becomes of traffic above the committed rate. */
enum qos_excess {
	QOS_EXCESS_RED,
	QOS_EXCESS_YELLOW,
	QOS_EXCESS_SINGLE_RATE, /* RFC 2697: yellow for `excess_burst`, then red */
	QOS_EXCESS_TWO_RATE, /* RFC 2698: yellow up to `peak_rate` and `excess_burst`, then red */
};

struct qos_meter_settings {
	enum qos_excess excess;
	uint64_t rate, burst, peak_rate, excess_burst;
};

struct qos_meter {
	_Alignas(64) struct qos_bucket committed;
	_Atomic enum qos_excess excess;
	struct qos_bucket second;  /* RFC 2697's E or RFC 2698's P */
	_Atomic uint64_t overflow; /* E's clock: it runs only while the committed bucket is full */
};

/* One worker's tokens. */
struct qos_meter_credit {
	uint32_t committed, second;
};

/* A meter that was zeroed starts full. One in use fills when it would have. */
void qos_meter_configure(struct qos_meter *meter, const struct qos_meter_settings *settings,
                         uint64_t ticks_per_second);

enum qos_color qos_meter_color(struct qos_meter *meter, struct qos_meter_credit *credit,
                               uint32_t bytes, uint64_t now);

/* Gives back the tokens of a packet that was coloured but not sent. */
void qos_meter_refund(const struct qos_meter *meter, struct qos_meter_credit *credit,
                      uint32_t bytes, enum qos_color color);
