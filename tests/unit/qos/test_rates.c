/* A bucket holds traffic to its rate, on a virtual clock. */
#include <sys/param.h>

#include "base/memory.h"
#include "qos/meter.h"
#include "qos/share.h"
#include "tests/support/random.h"
#include "tests/unit/qos/near.h"

#define TICKS_A_SECOND 2100000000ull

enum { MOST_WORKERS = 8 };

static const uint64_t rates[] = {64000, 1000000, 40000000, 1000000000, 10000000000, 100000000000};
static const uint32_t sizes[] = {64, 512, 1500};

/* A meter or a share, and those who draw on it. */
struct policer {
	struct qos_meter meter;
	struct qos_share share;
	struct qos_meter_credit meter_credit[MOST_WORKERS];
	struct qos_share_credit share_credit[MOST_WORKERS];
	uint32_t turns[MOST_WORKERS];
	bool is_share;
	unsigned workers;
	uint64_t seed, burst;
	double now;
};

/* As the dataplane does it, but the default burst at 100G would take 60 million frames to drain. */
static void set_rate(struct policer *policer, uint64_t rate)
{
	policer->burst = MIN(qos_default_burst(rate), 1 << 18);
	qos_meter_configure(&policer->meter,
	                    &(struct qos_meter_settings){.rate = rate, .burst = policer->burst},
	                    TICKS_A_SECOND);
	qos_share_configure(&policer->share, rate, policer->burst, TICKS_A_SECOND);
	qos_bucket_forgive_debt(&policer->meter.committed, QOS_EPOCH + (uint64_t)policer->now);
	qos_bucket_forgive_debt(&policer->share.bucket, QOS_EPOCH + (uint64_t)policer->now);
}

static bool passes(struct policer *policer, uint32_t size)
{
	unsigned worker = random_below(&policer->seed, policer->workers);
	uint64_t now = QOS_EPOCH + (uint64_t)policer->now;

	if (policer->is_share)
		return qos_share_admit(&policer->share, &policer->share_credit[worker],
		                       &policer->turns[worker], size, false, now);
	return qos_meter_color(&policer->meter, &policer->meter_credit[worker], size, now) ==
	       QOS_GREEN;
}

/* Offers this many bytes at an even pace, and returns the fraction that passed. */
static double offer(struct policer *policer, double rate, uint32_t size, uint64_t bytes)
{
	uint64_t frames = MAX(bytes / size, 4000), passed = 0;

	for (uint64_t i = 0; i < frames; i++) {
		passed += passes(policer, size);
		policer->now += size * 8.0 * TICKS_A_SECOND / rate;
	}
	return (double)passed / (double)frames;
}

static void check_overload(struct policer *policer, uint64_t rate, uint32_t size)
{
	set_rate(policer, rate);
	offer(policer, 2.0 * (double)rate, size, 4 * policer->burst);
	double passed =
		offer(policer, 2.0 * (double)rate, size, 32 * policer->burst * policer->workers);
	assert_near(2 * passed * (double)rate, rate, 0.01);
}

TEST(a_guarantee_is_within_1_percent_from_64k_to_100g)
{
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		for (size_t j = 0; j < ARRAY_SIZE(sizes); j++)
			check_overload(&(struct policer){.workers = 1}, rates[i], sizes[j]);
}

TEST(a_share_is_within_1_percent_from_64k_to_100g)
{
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		for (size_t j = 0; j < ARRAY_SIZE(sizes); j++)
			check_overload(&(struct policer){.workers = 1, .is_share = true}, rates[i],
			               sizes[j]);
}

TEST(the_rate_holds_for_the_sum_over_workers)
{
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		check_overload(&(struct policer){.workers = MOST_WORKERS}, rates[i], 512);
		check_overload(&(struct policer){.workers = MOST_WORKERS, .is_share = true},
		               rates[i], 512);
	}
}

TEST(traffic_within_the_rate_loses_nothing)
{
	for (size_t i = 0; i < 2 * ARRAY_SIZE(rates); i++) {
		struct policer policer = {.workers = MOST_WORKERS, .is_share = i % 2};
		uint64_t rate = rates[i / 2];

		set_rate(&policer, rate);
		assert_near(offer(&policer, 0.99 * (double)rate, 512, 32 * policer.burst), 1, 0.0);
	}
}

TEST(a_new_rate_holds_once_a_burst_or_two_has_passed)
{
	static const uint64_t steps[] = {40000000, 1000000, 10000000000, 64000, 40000000};
	struct policer meter = {.workers = 2}, share = {.workers = 2, .is_share = true};

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		check_overload(&meter, steps[i], 1500);
		check_overload(&share, steps[i], 1500);
	}
}

TEST(workers_together_get_one_burst_however_long_they_were_idle)
{
	struct policer policer = {.workers = MOST_WORKERS, .now = 3600.0 * TICKS_A_SECOND};
	uint64_t bytes = 0;

	set_rate(&policer, 40000000);
	for (int i = 0; i < 10000; i++)
		bytes += passes(&policer, 512) ? 512 : 0;
	assert_in_range(bytes, policer.burst - MOST_WORKERS * 512, policer.burst);
}

TEST(frames_larger_than_the_burst_pass_at_the_rate)
{
	struct policer policer = {.workers = 1};

	qos_meter_configure(&policer.meter,
	                    &(struct qos_meter_settings){.rate = 1000000, .burst = 1},
	                    TICKS_A_SECOND);
	assert_near(offer(&policer, 200e6, 9000, 9000ull * 200000), 1.0 / 200, 0.01);
}

TEST(a_share_of_nothing_passes_nothing_and_an_unlimited_one_all)
{
	struct policer policer = {.workers = 1, .is_share = true};

	set_rate(&policer, 0);
	assert_near(offer(&policer, 1000, 64, 0), 0, 0.0);
	set_rate(&policer, QOS_UNLIMITED);
	assert_near(offer(&policer, 1e12, 1500, 0), 1, 0.0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_guarantee_is_within_1_percent_from_64k_to_100g),
		cmocka_unit_test(a_share_is_within_1_percent_from_64k_to_100g),
		cmocka_unit_test(the_rate_holds_for_the_sum_over_workers),
		cmocka_unit_test(traffic_within_the_rate_loses_nothing),
		cmocka_unit_test(a_new_rate_holds_once_a_burst_or_two_has_passed),
		cmocka_unit_test(workers_together_get_one_burst_however_long_they_were_idle),
		cmocka_unit_test(frames_larger_than_the_burst_pass_at_the_rate),
		cmocka_unit_test(a_share_of_nothing_passes_nothing_and_an_unlimited_one_all),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
