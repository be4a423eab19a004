/*
 * Any bytes as the configuration of a running router. A refusal changes nothing. What loads gives
 * the state of a new router, and prints as text that loads and prints the same.
 */
#include "base/text_file.h"
#include "tests/fuzz/fuzzer.h"
#include "tests/support/testbed.h"

static void check_round_trip(const struct node *node)
{
	struct node *again = node_create();
	struct error error = {0};
	char *printed = testbed_print(node);
	char *decoded = text_decode(printed, strlen(printed), &error);

	REQUIRE_DONE(decoded && node_load(again, decoded, NULL, &error), error);
	char *reprinted = testbed_print(again);
	REQUIRE(strcmp(printed, reprinted) == 0);
	node_destroy(again);
	free(reprinted);
	free(decoded);
	free(printed);
}

static void load_at_start(const char *text)
{
	struct node *node = node_create();
	struct error error = {0};

	if (node_load(node, text, NULL, &error))
		check_round_trip(node);
	else
		require_reason(&error);
	node_destroy(node);
}

static void reload(const char *text)
{
	static struct node *node;
	static json_t *before;
	struct error error = {0};

	node = node ?: testbed_start_sample();
	before = before ?: testbed_state(node);
	if (node_load(node, text, NULL, &error)) {
		REQUIRE(testbed_equals_fresh(node));
		REQUIRE_DONE(node_reload(node, NULL, &error), error);
	}
	REQUIRE(testbed_state_is(node, before));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error error = {0};
	char *text = text_decode(data, size, &error);

	if (!text) {
		require_reason(&error);
		return 0;
	}
	REQUIRE(text_is_utf8(text, strlen(text)) && !strchr(text, '\r'));
	if (!asks_for_many(text)) {
		load_at_start(text);
		reload(text);
	}
	free(text);
	return 0;
}
