/* The meter against section 3 of RFC 2697 and of RFC 2698, modelled a token at a time. */
#include "qos/meter.h"
#include "tests/support/random.h"
#include "tests/unit/qos/near.h"

/* In bytes. A tick of the clock brings one committed token and two peak ones. */
enum { CBS = 4000, EBS = 7000, PBS = 6000, PACKETS = 20000 };

struct model {
	uint32_t tc, te, tp;
};

static void single_rate_tick(struct model *model)
{
	if (model->tc < CBS)
		model->tc++;
	else if (model->te < EBS)
		model->te++;
}

static enum qos_color single_rate_color(struct model *model, uint32_t bytes)
{
	if (model->tc >= bytes) {
		model->tc -= bytes;
		return QOS_GREEN;
	}
	if (model->te >= bytes) {
		model->te -= bytes;
		return QOS_YELLOW;
	}
	return QOS_RED;
}

static void two_rate_tick(struct model *model)
{
	model->tp += model->tp < PBS;
	model->tp += model->tp < PBS;
	model->tc += model->tc < CBS;
}

static enum qos_color two_rate_color(struct model *model, uint32_t bytes)
{
	if (model->tp < bytes)
		return QOS_RED;
	model->tp -= bytes;
	if (model->tc < bytes)
		return QOS_YELLOW;
	model->tc -= bytes;
	return QOS_GREEN;
}

struct comparison {
	uint64_t meter[3], model[3]; /* bytes of each colour */
	unsigned disagreements;
};

static struct comparison compare(enum qos_excess excess, uint64_t bytes_a_second)
{
	bool two_rate = excess == QOS_EXCESS_TWO_RATE;
	struct model model = {CBS, EBS, PBS};
	struct qos_meter meter = {0};
	struct qos_meter_credit credit = {0};
	struct comparison result = {0};
	uint64_t seed = 1, now = QOS_EPOCH;

	qos_meter_configure(&meter,
	                    &(struct qos_meter_settings){excess, 8 * bytes_a_second, CBS,
	                                                 16 * bytes_a_second, two_rate ? PBS : EBS},
	                    2 * bytes_a_second);
	for (int i = 0; i < PACKETS; i++) {
		/* Trains of packets, with gaps that may or may not fill the buckets. */
		uint32_t gap = random_below(&seed, random_below(&seed, 30) ? 400 : 12000);
		uint32_t bytes = 64 + random_below(&seed, 1437);

		for (now += 2 * gap; gap; gap--)
			(two_rate ? two_rate_tick : single_rate_tick)(&model);
		enum qos_color expected =
			(two_rate ? two_rate_color : single_rate_color)(&model, bytes);
		enum qos_color found = qos_meter_color(&meter, &credit, bytes, now);
		result.model[expected] += bytes;
		result.meter[found] += bytes;
		result.disagreements += found != expected;
	}
	for (int color = QOS_GREEN; color <= QOS_RED; color++)
		assert_true(result.model[color] > PACKETS * 64);
	return result;
}

/* At this rate a lease is less than a packet, so a worker holds no tokens back. */
TEST(single_rate_colors_are_those_of_rfc_2697)
{
	assert_int_equal(compare(QOS_EXCESS_SINGLE_RATE, 16000).disagreements, 0);
}

TEST(two_rate_colors_are_those_of_rfc_2698)
{
	assert_int_equal(compare(QOS_EXCESS_TWO_RATE, 16000).disagreements, 0);
}

TEST(leasing_moves_no_color_by_more_than_1_percent)
{
	struct comparison single = compare(QOS_EXCESS_SINGLE_RATE, 125000000);
	struct comparison two = compare(QOS_EXCESS_TWO_RATE, 125000000);

	for (int color = QOS_GREEN; color <= QOS_RED; color++) {
		assert_near(single.meter[color], single.model[color], 0.01);
		assert_near(two.meter[color], two.model[color], 0.01);
	}
}

TEST(without_a_second_bucket_all_excess_has_one_color)
{
	struct qos_meter meter = {0};
	struct qos_meter_credit credit = {0};

	qos_meter_configure(&meter, &(struct qos_meter_settings){QOS_EXCESS_RED, 8000, 1000}, 1000);
	assert_int_equal(qos_meter_color(&meter, &credit, 1000, QOS_EPOCH), QOS_GREEN);
	assert_int_equal(qos_meter_color(&meter, &credit, 64, QOS_EPOCH), QOS_RED);
	qos_meter_configure(&meter, &(struct qos_meter_settings){QOS_EXCESS_YELLOW, 8000, 1000},
	                    1000);
	for (int i = 0; i < 100; i++)
		assert_int_equal(qos_meter_color(&meter, &credit, 1000, QOS_EPOCH), QOS_YELLOW);
}

TEST(a_refunded_packet_costs_nothing)
{
	static const enum qos_color colors[] = {QOS_GREEN, QOS_YELLOW};

	for (int two_rate = 0; two_rate < 2; two_rate++) {
		struct qos_meter meter = {0};
		struct qos_meter_credit credit = {0};

		qos_meter_configure(&meter,
		                    &(struct qos_meter_settings){
					    two_rate ? QOS_EXCESS_TWO_RATE : QOS_EXCESS_SINGLE_RATE,
					    8000, 1000, 16000, two_rate ? 2000 : 1000},
		                    2000);
		for (int i = 0; i < 2; i++) {
			assert_int_equal(qos_meter_color(&meter, &credit, 1000, QOS_EPOCH),
			                 colors[i]);
			qos_meter_refund(&meter, &credit, 1000, colors[i]);
			assert_int_equal(qos_meter_color(&meter, &credit, 1000, QOS_EPOCH),
			                 colors[i]);
		}
		assert_int_equal(qos_meter_color(&meter, &credit, 1000, QOS_EPOCH), QOS_RED);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(single_rate_colors_are_those_of_rfc_2697),
		cmocka_unit_test(two_rate_colors_are_those_of_rfc_2698),
		cmocka_unit_test(leasing_moves_no_color_by_more_than_1_percent),
		cmocka_unit_test(without_a_second_bucket_all_excess_has_one_color),
		cmocka_unit_test(a_refunded_packet_costs_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
