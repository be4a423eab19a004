/* Nothing that a tenant is told depends on what another has or does. */
#include "tests/support/random.h"
#include "tests/unit/ctrl/fixture.h"
#include "tests/unit/ctrl/random_request.h"

static void assert_same(const json_t *here, const json_t *there,
                        const struct random_request *request)
{
	if (!json_equal(here, there))
		fail_msg("%s %s gave %s, and alone %s", request->method.text, request->keys,
		         json_dumps(here, 0), json_dumps(there, 0));
}

static struct random_request random_show(uint64_t *seed)
{
	static const char *const subjects[] = {
		"labels", "filters",    "contexts",      "holds", "ports",
		"shares", "switchlets", "routes",        "vlans", "classifiers",
		"router", "drops",      "running-config"};
	struct random_request request = {short_text("show.%s", RANDOM_ITEM(seed, subjects))};

	if (!random_below(seed, 3))
		strcpy(request.keys, "'limit':1");
	return request;
}

/* The subject sends the same to a router where the other is busy, and to one where it is idle. */
static void compare_with_idle_neighbor(const char *subject, const char *other)
{
	struct node *quiet = testbed_start_sample();
	struct client *here = client_open(node, subject), *there = client_open(quiet, subject);
	struct client *neighbor = client_open(node, other);
	unsigned own_changes = 0, other_changes = 0;
	uint64_t seed = 1;

	accepted(here, "subscribe", "");
	accepted(there, "subscribe", "");
	for (int i = 0; i < 3000; i++) {
		struct random_request request = random_change(&seed, other);

		other_changes += client_ask(neighbor, request.method.text, request.keys);
		request = i % 3 ? random_change(&seed, subject) : random_show(&seed);
		own_changes += client_ask(here, request.method.text, request.keys) && i % 3;
		client_ask(there, request.method.text, request.keys);
		assert_same(here->answer, there->answer, &request);
		assert_same(here->events, there->events, &request);
		json_array_clear(here->events);
		json_array_clear(there->events);
	}
	assert_true(own_changes > 200 && other_changes > 200);
	client_close(neighbor);
	client_close(there);
	client_close(here);
	testbed_stop(quiet);
}

TEST(no_answer_or_event_depends_on_a_tenant_that_sorts_earlier)
{
	compare_with_idle_neighbor("gold", "blue");
}

TEST(no_answer_or_event_depends_on_a_tenant_that_sorts_later)
{
	compare_with_idle_neighbor("blue", "gold");
}

TEST(a_tenant_cannot_name_another_switchlet_or_its_labels)
{
	refused(gold, "add.label", "'in':2000,'switchlet':'blue'", "gold's alone");
	refused(gold, "add.label", "'in':2000", "outside the labels");
	refused(gold, "add.label", "'in':1999,'count':2", "outside the labels");
	refused(gold, "add.label", "'in':1000,'out':[2000],'via':'10.0.1.2'", "outside the labels");
	refused(gold, "add.label", "'in':1000,'via':'10.0.2.2'", "no port's subnet");
}

TEST(a_null_switchlet_leaves_an_entry_with_its_tenant)
{
	accepted(gold, "add.label", "'in':1000");
	accepted(gold, "set.label", "'in':1000,'switchlet':null");
	assert_int_equal(number_at("ledger/gold/labels"), 1);
}

TEST(what_a_tenant_made_outlives_a_reload_but_not_its_switchlet)
{
	accepted(gold, "add.label", "'in':1000,'via':'10.0.1.2','bandwidth':'1M'");
	accepted(admin, "reload", "");
	assert_int_equal(number_at("dataplane/label 1000/rate"), 1000000);
	accepted(admin, "del.switchlet", "'name':'gold'");
	assert_int_equal(number_at("dataplane/label 1000/rate"), -1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(no_answer_or_event_depends_on_a_tenant_that_sorts_earlier),
		FIXTURE_TEST(no_answer_or_event_depends_on_a_tenant_that_sorts_later),
		FIXTURE_TEST(a_tenant_cannot_name_another_switchlet_or_its_labels),
		FIXTURE_TEST(a_null_switchlet_leaves_an_entry_with_its_tenant),
		FIXTURE_TEST(what_a_tenant_made_outlives_a_reload_but_not_its_switchlet),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
