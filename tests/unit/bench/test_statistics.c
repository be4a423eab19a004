#include <math.h>

#include "base/memory.h"
#include "bench/load/ledger.h"
#include "bench/statistics.h"
#include "tests/unit/cli/testing.h"

TEST(the_median_ignores_order_and_outliers)
{
	struct samples samples = {0};

	samples_add(&samples, 1000);
	for (int value = 40; value > 0; value--)
		samples_add(&samples, value);

	struct summary summary = samples_finish(&samples);

	assert_true(summary.minimum == 1 && summary.median == 21 && summary.maximum == 1000);
	assert_int_equal(samples.count, 0);
}

TEST(an_even_count_takes_the_mean_of_the_middle)
{
	struct samples samples = {0};

	samples_add(&samples, 11);
	samples_add(&samples, 9);

	struct summary summary = samples_finish(&samples);

	assert_true(summary.median == 10 && summary.spread == 20);
}

TEST(no_samples_give_no_figures)
{
	struct summary summary = samples_finish(&(struct samples){0});

	assert_true(isnan(summary.median) && isnan(summary.minimum) && isnan(summary.maximum));
}

TEST(errors_are_signed_percentages)
{
	assert_true(statistics_error(49.5, 50) == -1 && statistics_error(51, 50) == 2);
}

TEST(settling_needs_an_unbroken_run)
{
	const double deviations[] = {9, 0, 0, -2, 1, -1, 0, 9};

	assert_int_equal(statistics_settling(deviations, ARRAY_SIZE(deviations), 1, 3), 4);
	assert_int_equal(statistics_settling(deviations, ARRAY_SIZE(deviations), 1, 4), -1);
	assert_int_equal(statistics_settling(deviations, ARRAY_SIZE(deviations), 9, 8), 0);
}

TEST(the_ledger_keeps_flows_and_bins_apart)
{
	struct ledger ledger = ledger_create(2, 125, ledger_bins(0.1));

	ledger_record(&ledger, 0, 0.019);
	ledger_record(&ledger, 1, 0.021);
	ledger_record(&ledger, 1, 0.099);
	ledger_record(&ledger, 1, 0.101);
	assert_float_equal(ledger_rate(&ledger, 0, 0, 1), 50000, 0.1);
	assert_float_equal(ledger_rate(&ledger, 1, 0, 1), 0, 0.1);
	assert_float_equal(ledger_rate(&ledger, 1, 0, 5), 20000, 0.1);
	ledger_destroy(&ledger);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_median_ignores_order_and_outliers),
		cmocka_unit_test(an_even_count_takes_the_mean_of_the_middle),
		cmocka_unit_test(no_samples_give_no_figures),
		cmocka_unit_test(errors_are_signed_percentages),
		cmocka_unit_test(settling_needs_an_unbroken_run),
		cmocka_unit_test(the_ledger_keeps_flows_and_bins_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
