#pragma once

// The binary protocol between a ProcessSolver and the solver process. Both ends are built together.

#include "core/milp/matrix.h"

#include <cstdint>
#include <cstring>

namespace mgs::wire {

struct Request {
    double gap = 0;
    double seconds = 0;
    double constant = 0;
    std::int64_t startFromHints = 0;
    std::int64_t mostNodes = -1; ///< Negative for no limit.
    std::int64_t acceptsInterior = 0;
};

enum class Event : std::int64_t { Progress, Solved, Stopped, Infeasible, Failed };

/// Followed by the columns' values (if they improved) and the duals. Objectives leave out the constant.
struct Reply {
    Event event = Event::Progress;
    double objective = infinity;
    double bound = -infinity;
};

/// One message: its length in bytes, then plain structs and counted arrays.
class Writer {
public:
    template <class Plain>
    void put(const Plain& item) {
        bytes_.append(reinterpret_cast<const char*>(&item), sizeof item);
    }
    template <class Item>
    void put(const std::vector<Item>& items) {
        put(std::uint64_t{items.size()});
        if (!items.empty())
            bytes_.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item));
    }
    const std::string& finish() {
        const std::uint64_t length = bytes_.size() - sizeof length;
        std::memcpy(bytes_.data(), &length, sizeof length);
        return bytes_;
    }

private:
    std::string bytes_ = std::string(sizeof(std::uint64_t), '\0');
};

/// Reads a message's body. After reading past its end, good() is false.
class Reader {
public:
    explicit Reader(std::string_view body) : rest_(body) {}
    template <class Plain>
    void get(Plain& item) {
        take(&item, sizeof item);
    }
    template <class Item>
    void get(std::vector<Item>& items) {
        std::uint64_t count = 0;
        get(count);
        good_ = good_ && count <= rest_.size() / sizeof(Item);
        items.resize(good_ ? count : 0);
        if (!items.empty())
            take(items.data(), items.size() * sizeof(Item));
    }
    bool good() const { return good_; }

private:
    void take(void* target, size_t size) {
        good_ = good_ && size <= rest_.size();
        if (!good_)
            return;
        std::memcpy(target, rest_.data(), size);
        rest_.remove_prefix(size);
    }

    std::string_view rest_;
    bool good_ = true;
};

template <class AnyMatrix, class Visit>
void visitArrays(AnyMatrix& matrix, const Visit& visit) {
    for (auto* values : {&matrix.columnLower, &matrix.columnUpper, &matrix.cost, &matrix.rowLower, &matrix.rowUpper,
                         &matrix.entryValues, &matrix.hints})
        visit(*values);
    for (auto* positions :
         {&matrix.rowStarts, &matrix.entryColumns, &matrix.integers, &matrix.columnStages, &matrix.rowStages})
        visit(*positions);
    visit(matrix.tieBreakColumns);
    visit(matrix.tieBreakCosts);
}

} // namespace mgs::wire
