// How a program and Python pass figures to each other: as named tables of numbers.
#pragma once
#include <algorithm>
#include <cmath>
#include <map>
#include <string>
#include <vector>

using Numbers = std::vector<double>;
using Indices = std::vector<int>;
using Tables = std::map<std::string, Numbers>;
constexpr double INF = INFINITY;

#define EXPORT(name) __attribute__((export_name(#name))) auto name

static Tables tables;
static std::string table_name;

// Python writes a name where the first says, and then reads or writes the table where the second says.
EXPORT(name_of_table)(int length) { return table_name.assign(length, ' '), table_name.data(); }
EXPORT(table)(int size) { return tables[table_name].resize(size), tables[table_name].data(); }
EXPORT(source_digest)() { return SOURCE_DIGEST; }
