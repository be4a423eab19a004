/* SVG plots, drawn by gnuplot. */
#pragma once

#include <stdio.h>

#include "bench/bench.h"

/* Writes gnuplot commands, with their data inline. */
typedef void plot_writer(FILE *script, const void *context);

/* Opens the folder for plots, making it if need be. Returns its descriptor, or -1. */
int plot_open_folder(const char *path, struct error *error);

/* Fails unless gnuplot can be run. */
bool plot_check_tool(struct error *error);

/* Draws NAME.svg in the folder for plots. Does nothing if none was asked for. */
bool plot_draw(const struct bench *bench, const char *name, plot_writer *writer,
               const void *context, struct error *error);
