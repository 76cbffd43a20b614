#pragma once

// Changes to a case that keep its references right.

#include "core/base/issue.h"
#include "core/model/calendar.h"
#include "core/model/fields.h"

namespace mgs {

/// Points every profile reference at the profile's numbers. Call it after any change to profiles or series.
void bindProfiles(Case& site);

/// Sets a field. Renaming a bus renames it everywhere. Throws InputError for an empty or taken name.
void setField(Case& site, const Section& owner, int index, const Field& field, const Value& value);

/// Appends an asset with workable values at `bus` (or the first bus), and returns its position.
int addAsset(Case& site, const Section& owner, const std::string& bus = {});
/// Appends a copy of an asset of `source` under an unused name, and returns its position.
int copyAsset(const Case& source, const Section& owner, int index, Case& target);
/// Removes an asset. A bus takes its lines and assets with it, and the by-products that go to it.
void removeAsset(Case& site, const Section& owner, int index);
/// What removing this bus would also remove, such as "Generator G1".
std::vector<std::string> attachedTo(const Case& site, const std::string& bus);

std::vector<std::string> profileNames(const Case& site);
/// The assets that use a profile.
std::vector<std::string> usersOf(const Case& site, const std::string& profile);
void renameProfile(Case& site, const std::string& from, const std::string& to);
/// Assets that used the profile keep its numbers as their own.
void removeProfile(Case& site, const std::string& name);

/// Sets a connection's own buy and sell prices to 0, for a tariff that is the whole price. Prices that varied are kept
/// as profiles. Returns a note if there were any.
Issues dropOwnPrices(Case& site, int grid);

/// The same case over part of its horizon, with its initial and final conditions as they were.
Case sliceCase(const Case& site, Span span);

/// Whether the two pose the same problem: names, notes, the currency's label, diagram positions, solver settings
/// and what only studies read do not count.
bool sameInputs(const Case& left, const Case& right);
/// Of two such cases, whether their results would name everything alike.
bool sameLabels(const Case& left, const Case& right);

/// One bus and nothing else.
Case emptyCase();

} // namespace mgs
