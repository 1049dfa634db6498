// Values against time, as an SVG chart or a table.
// The report fills a History, and prints it in one of these two ways.
#pragma once

#include "results/report/page.h"

// Draws the series from `first` on, `count` of them.
void printChart(Output *page, const History *history, int first, int count);
void printTable(Output *page, const History *history);
