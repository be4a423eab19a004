/* How connections share a switchlet's bandwidth, on a virtual clock. Rates are in Mbit/s. */
#include "base/memory.h"
#include "qos/meter.h"
#include "qos/share.h"
#include "tests/support/random.h"
#include "tests/unit/qos/near.h"

#define TICKS_A_SECOND 2100000000ull
#define MEGABIT 1000000ull

struct connection {
	double offered;
	uint32_t size;
	unsigned guarantee; /* 0 for best effort */
	unsigned worker;
	struct qos_meter meter;
	struct qos_meter_credit credit;
	uint32_t turn;
	double due, carried;
	unsigned lost;
};

struct link {
	struct connection *connections;
	size_t count;
	struct qos_share share;
	struct qos_share_credit credits[3];
	uint64_t seed;
	double now;
};

#define LINK(array) \
	{ \
		array, ARRAY_SIZE(array) \
	}

static bool admit(struct link *link, struct connection *connection)
{
	struct qos_share_credit *credit = &link->credits[connection->worker];
	uint64_t now = QOS_EPOCH + (uint64_t)(connection->due * TICKS_A_SECOND);

	if (!connection->guarantee)
		return qos_share_admit(&link->share, credit, &connection->turn, connection->size,
		                       false, now);
	return qos_meter_color(&connection->meter, &connection->credit, connection->size, now) ==
	               QOS_GREEN &&
	       qos_share_admit_guaranteed(&link->share, credit, connection->size, now);
}

/* Gaps vary by half either way, so that no connection keeps step with another. */
static void run(struct link *link, double seconds)
{
	for (size_t i = 0; i < link->count; i++)
		link->connections[i].carried = link->connections[i].lost = 0;
	for (link->now += seconds;;) {
		struct connection *next = link->connections;

		for (size_t i = 1; i < link->count; i++)
			if (link->connections[i].due < next->due)
				next = &link->connections[i];
		if (next->due >= link->now)
			return;
		double megabits = next->size * 8.0 / MEGABIT;
		if (admit(link, next))
			next->carried += megabits / seconds;
		else
			next->lost++;
		next->due += megabits / next->offered * (0.5 + random_word(&link->seed) / 0x1p32);
	}
}

/* Gives the share this rate, waits out the bursts, and measures. */
static void measure(struct link *link, uint64_t rate)
{
	qos_share_configure(&link->share, rate * MEGABIT, qos_default_burst(rate * MEGABIT),
	                    TICKS_A_SECOND);
	for (size_t i = 0; i < link->count; i++) {
		uint64_t guarantee = link->connections[i].guarantee * MEGABIT;
		qos_meter_configure(
			&link->connections[i].meter,
			&(struct qos_meter_settings){.rate = guarantee,
		                                     .burst = qos_default_burst(guarantee)},
			TICKS_A_SECOND);
	}
	run(link, 2);
	run(link, 5);
}

TEST(greedy_connections_get_equal_bytes_whatever_their_rates_and_sizes)
{
	struct connection connections[] = {{15, 64}, {30, 512}, {400, 1500}, {100, 9000}};
	struct link link = LINK(connections);

	measure(&link, 40);
	for (size_t i = 0; i < link.count; i++)
		assert_near(connections[i].carried, 10, 0.02);
}

TEST(a_modest_connection_loses_nothing_and_the_others_split_the_rest)
{
	struct connection connections[] = {{1, 64}, {7, 1500}, {20, 512}, {300, 1500}};
	struct link link = LINK(connections);

	measure(&link, 40);
	assert_int_equal(connections[0].lost + connections[1].lost, 0);
	assert_near(connections[2].carried, 16, 0.02);
	assert_near(connections[3].carried, 16, 0.02);
}

TEST(connections_share_evenly_however_they_fall_on_workers)
{
	struct connection connections[] = {
		{50, 512}, {20, 1500}, {90, 1500}, {200, 512, .worker = 1}, {4, 64, .worker = 2}};
	struct link link = LINK(connections);

	measure(&link, 40);
	for (size_t i = 0; i < 4; i++)
		assert_near(connections[i].carried, 9, 0.02);
	assert_int_equal(connections[4].lost, 0);
}

TEST(a_flood_takes_nothing_from_a_guarantee_and_gets_what_it_leaves)
{
	struct connection connections[] = {{9.5, 1500, 10}, {5, 64, 20, .worker = 1}, {1000, 1500}};
	struct link link = LINK(connections);

	measure(&link, 40);
	assert_int_equal(connections[0].lost + connections[1].lost, 0);
	assert_near(connections[2].carried, 40 - 9.5 - 5, 0.01);
}

TEST(guarantees_that_fill_the_share_each_get_their_rate_and_no_more)
{
	struct connection connections[] = {
		{100, 1500, 25}, {30, 512, 15, .worker = 1}, {500, 1500}};
	struct link link = LINK(connections);

	measure(&link, 40);
	assert_near(connections[0].carried, 25, 0.01);
	assert_near(connections[1].carried, 15, 0.01);
	assert_true(connections[2].carried < 0.01 * 40);
}

TEST(a_guarantee_that_starts_under_a_flood_loses_nothing)
{
	struct connection connections[] = {{39, 1500, 40, .due = 7}, {500, 1500}};
	struct link link = LINK(connections);

	measure(&link, 40);
	assert_near(connections[1].carried, 40, 0.01);
	run(&link, 2);
	assert_int_equal(connections[0].lost, 0);
	assert_near(connections[0].carried, 39, 0.01);
}

TEST(a_resized_share_settles_and_its_guarantee_never_notices)
{
	static const unsigned steps[] = {40, 12, 100, 20};
	struct connection connections[] = {{8, 512, 10}, {100, 1500}, {150, 1000, .worker = 1}};
	struct link link = LINK(connections);

	measure(&link, steps[0]);
	for (size_t i = 1; i < ARRAY_SIZE(steps); i++) {
		uint64_t rate = steps[i] * MEGABIT;

		qos_share_configure(&link.share, rate, qos_default_burst(rate), TICKS_A_SECOND);
		qos_bucket_forgive_debt(&link.share.bucket,
		                        QOS_EPOCH + (uint64_t)(link.now * TICKS_A_SECOND));
		run(&link, 1);
		assert_int_equal(connections[0].lost, 0);
		run(&link, 5);
		assert_int_equal(connections[0].lost, 0);
		assert_near(connections[1].carried, (steps[i] - 8) / 2.0, 0.02);
		assert_near(connections[2].carried, (steps[i] - 8) / 2.0, 0.02);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(greedy_connections_get_equal_bytes_whatever_their_rates_and_sizes),
		cmocka_unit_test(a_modest_connection_loses_nothing_and_the_others_split_the_rest),
		cmocka_unit_test(connections_share_evenly_however_they_fall_on_workers),
		cmocka_unit_test(a_flood_takes_nothing_from_a_guarantee_and_gets_what_it_leaves),
		cmocka_unit_test(guarantees_that_fill_the_share_each_get_their_rate_and_no_more),
		cmocka_unit_test(a_guarantee_that_starts_under_a_flood_loses_nothing),
		cmocka_unit_test(a_resized_share_settles_and_its_guarantee_never_notices),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
