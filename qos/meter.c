#include "qos/meter.h"

#include <stddef.h>

void qos_meter_configure(struct qos_meter *meter, const struct qos_meter_settings *settings,
                         uint64_t ticks_per_second)
{
	bool two_rate = settings->excess == QOS_EXCESS_TWO_RATE;

	qos_bucket_configure(&meter->committed, settings->rate, settings->burst, ticks_per_second);
	qos_bucket_configure(&meter->second, two_rate ? settings->peak_rate : settings->rate,
	                     settings->excess_burst, ticks_per_second);
	if (meter->excess != settings->excess)
		meter->second.empty_at = 0; /* its clock is another one now */
	meter->excess = settings->excess;
}

static bool draw(struct qos_bucket *bucket, uint32_t *credit, uint32_t bytes, uint64_t now,
                 _Atomic uint64_t *overflow)
{
	return qos_credit_spend(credit, bytes) ||
	       (qos_bucket_lease(bucket, credit, bytes, 0, now, overflow) &&
	        qos_credit_spend(credit, bytes));
}

/* Section 3 of RFC 2697 and of RFC 2698. */
enum qos_color qos_meter_color(struct qos_meter *meter, struct qos_meter_credit *credit,
                               uint32_t bytes, uint64_t now)
{
	enum qos_excess excess = qos_read(meter->excess);
	bool single_rate = excess == QOS_EXCESS_SINGLE_RATE;

	if (excess == QOS_EXCESS_TWO_RATE &&
	    !draw(&meter->second, &credit->second, bytes, now, NULL))
		return QOS_RED;
	if (draw(&meter->committed, &credit->committed, bytes, now,
	         single_rate ? &meter->overflow : NULL))
		return QOS_GREEN;
	if (single_rate && !draw(&meter->second, &credit->second, bytes,
	                         QOS_EPOCH + qos_read(meter->overflow), NULL))
		return QOS_RED;
	return excess == QOS_EXCESS_RED ? QOS_RED : QOS_YELLOW;
}

void qos_meter_refund(const struct qos_meter *meter, struct qos_meter_credit *credit,
                      uint32_t bytes, enum qos_color color)
{
	enum qos_excess excess = qos_read(meter->excess);

	if (color == QOS_GREEN)
		credit->committed += bytes;
	if (excess == QOS_EXCESS_TWO_RATE ||
	    (excess == QOS_EXCESS_SINGLE_RATE && color == QOS_YELLOW))
		credit->second += bytes;
}
