/* Builds a string with stdio. Like base/memory.h, it ends the program if memory runs out. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

struct lab_writer {
	FILE *out;
	char *text;
	size_t length;
};

/* Returns the stream to print to. The writer must stay where it is until it is finished. */
static inline FILE *lab_writer_open(struct lab_writer *writer)
{
	writer->out = open_memstream(&writer->text, &writer->length);
	if (!writer->out)
		abort();
	return writer->out;
}

/* Returns all that was printed; the caller frees it. */
static inline char *lab_writer_finish(struct lab_writer *writer)
{
	if (fclose(writer->out) != 0)
		abort();
	return writer->text;
}
