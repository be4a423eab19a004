#include "cli/pager.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "cli/cell.h"

enum { CONTROL_C = 3, CONTROL_D = 4 };

struct pager pager_for_terminal(void)
{
	struct winsize size;

	if (!isatty(STDIN_FILENO) || ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) < 0 ||
	    size.ws_row < 2 || !size.ws_col)
		return (struct pager){0};
	return (struct pager){.rows = size.ws_row, .columns = size.ws_col};
}

/* Returns ' ' for a page, '\n' for a line or 'q'. */
static char read_choice(void)
{
	char key;

	while (read(STDIN_FILENO, &key, 1) == 1) {
		if (key == ' ')
			return ' ';
		if (key == '\n' || key == '\r')
			return '\n';
		if (key == 'q' || key == 'Q' || key == CONTROL_C || key == CONTROL_D)
			break;
	}
	return 'q';
}

static char ask(void)
{
	struct termios usual, by_key;

	if (tcgetattr(STDIN_FILENO, &usual) < 0)
		return 'q';
	by_key = usual;
	by_key.c_lflag &= ~(ICANON | ECHO | ISIG);
	by_key.c_cc[VMIN] = 1;
	by_key.c_cc[VTIME] = 0;
	tcsetattr(STDIN_FILENO, TCSANOW, &by_key);
	fputs("--More--", stdout);
	fflush(stdout);
	char choice = read_choice();
	fputs("\r        \r", stdout);
	fflush(stdout);
	tcsetattr(STDIN_FILENO, TCSANOW, &usual);
	return choice;
}

bool pager_admit(struct pager *pager, const char *line)
{
	if (!pager->rows)
		return true;

	size_t width = cell_width(line);
	size_t rows = width ? (width + pager->columns - 1) / pager->columns : 1;
	/* The last row is for the prompt. */
	if (pager->rows_used && pager->rows_used + rows >= pager->rows) {
		char choice = ask();
		if (choice == 'q')
			return false;
		if (choice == ' ') /* the window may have been resized meanwhile */
			*pager = pager_for_terminal();
	}
	pager->rows_used += rows;
	return true;
}
