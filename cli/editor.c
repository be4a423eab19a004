#include "cli/editor.h"

#include <histedit.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/help.h"
#include "cli/history_file.h"

enum { HISTORY_LINES = 1000 };

struct editor {
	struct session *session;
	EditLine *line;
	History *history;
	char *history_path;
	char prompt[128];
};

static struct editor *editor_of(EditLine *line)
{
	void *editor;

	el_get(line, EL_CLIENTDATA, &editor);
	return editor;
}

static char *prompt(EditLine *line)
{
	return editor_of(line)->prompt;
}

/* Puts Tab's replacement in place of what was typed, if there is one. */
static bool insert_completion(EditLine *line, const struct completion *completion)
{
	char *replacement = completion_replacement(completion);
	int characters = 0;

	if (!replacement)
		return false;
	for (const char *byte = completion->typed; *byte; byte++)
		characters += (*byte & 0xc0) != 0x80;
	el_deletestr(line, characters);
	el_insertstr(line, replacement);
	free(replacement);
	return true;
}

/* Completes the line if asked to and able to, and otherwise lists what may come next. */
static unsigned char assist(EditLine *line, const struct tokens *tokens, bool completes)
{
	struct session *session = editor_of(line)->session;
	struct completion completion;
	struct error error = {0};
	unsigned char action = CC_REDISPLAY;

	session_refresh(session, &error); /* without the router, the last grammar still serves */
	bool found = completion_at_end(&completion, session->grammar, tokens,
	                               session_completion_source(session), &error);
	if (found && completes && insert_completion(line, &completion)) {
		action = CC_REFRESH;
	} else {
		struct output output = {.file = stdout, .pager = pager_for_terminal()};
		puts(completes ? "" : "?");
		if (found)
			help_print_candidates(&output, &completion);
		else
			output_frame(&output, error.message);
		fflush(stdout);
	}
	completion_release(&completion);
	return action;
}

static unsigned char on_assist_key(EditLine *line, wint_t key)
{
	const LineInfo *info = el_line(line);
	struct tokens tokens = {0};
	unsigned char action = CC_REFRESH;

	tokens_split(&tokens, info->buffer, info->cursor - info->buffer);
	if (tokens.open_quote || tokens.in_comment)
		el_insertstr(line, key == '?' ? "?" : " ");
	else if (key == '\t' && tokens.in_word && tokens.items[tokens.count - 1].quoted)
		el_insertstr(line, " ");
	else
		action = assist(line, &tokens, key == '\t');
	tokens_release(&tokens);
	return action;
}

static void load_history(struct editor *editor)
{
	HistEvent event;

	editor->history = history_init();
	editor->history_path = history_file_prepare();
	history(editor->history, &event, H_SETSIZE, HISTORY_LINES);
	history(editor->history, &event, H_SETUNIQUE, 1);
	if (editor->history_path)
		history(editor->history, &event, H_LOAD, editor->history_path);
	el_set(editor->line, EL_HIST, history, editor->history);
}

struct editor *editor_create(struct session *session)
{
	struct editor *editor = memory_zeroed(sizeof *editor);
	EditLine *line = el_init("lsrctl", stdin, stdout, stderr);

	editor->session = session;
	editor->line = line;
	el_set(line, EL_CLIENTDATA, editor);
	el_set(line, EL_PROMPT, prompt);
	el_set(line, EL_EDITOR, "emacs");
	el_set(line, EL_SIGNAL, 1);
	el_set(line, EL_BIND, "^R", "em-inc-search-prev", NULL);
	el_set(line, EL_BIND, "^W", "ed-delete-prev-word", NULL);
	el_set(line, EL_BIND, "\\e[3~", "ed-delete-next-char", NULL);
	el_source(line, NULL);
	/* The narrow form of this call leaks its two strings. */
	el_wset(line, EL_ADDFN, L"assist", L"Complete a word, or list what may follow",
	        on_assist_key);
	el_set(line, EL_BIND, "^I", "assist", NULL);
	el_set(line, EL_BIND, "?", "assist", NULL);
	load_history(editor);
	return editor;
}

void editor_destroy(struct editor *editor)
{
	el_end(editor->line);
	history_end(editor->history);
	free(editor->history_path);
	free(editor);
}

/* Saved line by line, so that a closed window loses nothing. */
static void remember(struct editor *editor, const char *typed)
{
	char *entry = memory_string(typed);
	HistEvent event;

	entry[strcspn(entry, "\n")] = '\0';
	if (entry[strspn(entry, " ")]) {
		history(editor->history, &event, H_ENTER, entry);
		if (editor->history_path)
			history(editor->history, &event, H_SAVE, editor->history_path);
	}
	free(entry);
}

const char *editor_read(struct editor *editor)
{
	const struct session *session = editor->session;
	int length;

	snprintf(editor->prompt, sizeof editor->prompt, "%.100s%s> ", session->grammar->hostname,
	         session->transaction == TRANSACTION_NONE ? "" : "(transaction)");
	text_make_printable(editor->prompt);
	const char *typed = el_gets(editor->line, &length);
	if (typed)
		remember(editor, typed);
	return typed;
}
