#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "support/memory_pages.hpp"

namespace velia {

// Distinct index types, so that a face's index cannot read a cell's array.
enum class Cell : std::int32_t {};
enum class Face : std::int32_t {};
enum class Vertex : std::int32_t {};

inline constexpr Cell no_cell{-1};
inline constexpr Face no_face{-1};

template <class Index>
constexpr int number(Index index) {
  return static_cast<int>(index);
}

/// The indices from `first` up to, and without, `last`.
template <class Index>
struct Range {
  int first = 0;
  int last = 0;

  struct Iterator {
    int position;
    Index operator*() const { return Index{position}; }
    void operator++() { ++position; }
    bool operator==(const Iterator&) const = default;
  };
  Iterator begin() const { return {first}; }
  Iterator end() const { return {last}; }
  int size() const { return last - first; }
  bool contains(Index index) const { return number(index) >= first && number(index) < last; }
};

/// A loop whose passes are independent of each other, so that it may use vector instructions.
template <class Index, class Body>
inline void each(Range<Index> range, Body body) {
#pragma omp simd
  for (int i = range.first; i < range.last; ++i) body(Index{i});
}

/// The sum of `term` over the range, which may use vector instructions too.
template <class Index, class Term>
inline double total(Range<Index> range, Term term) {
  double sum = 0;
#pragma omp simd simdlen(16) reduction(+ : sum)
  for (int i = range.first; i < range.last; ++i) sum += term(Index{i});
  return sum;
}

/// A flat array with one kind of index.
template <class Index, class Value = double>
class Field {
 public:
  Field() = default;
  explicit Field(int size, Value value = {}) { assign(size, value); }
  /// Takes over the memory of a field with another kind of index, which is left empty.
  template <class Other>
  explicit Field(Field<Other, Value>&& other) : values_(std::move(other.values_)) {}

  Value& operator[](Index index) { return values_[number(index)]; }
  const Value& operator[](Index index) const { return values_[number(index)]; }

  int size() const { return static_cast<int>(values_.size()); }
  int capacity() const { return static_cast<int>(values_.capacity()); }
  Value* data() { return values_.data(); }
  const Value* data() const { return values_.data(); }
  /// The values are unspecified afterwards, unless the size is unchanged.
  void resize(int size) {
    make_room(size);
    values_.resize(size);
  }
  void assign(int size, Value value) {
    make_room(size);
    values_.assign(size, value);
  }
  void push_back(Value value) { values_.push_back(value); }

 private:
  template <class, class>
  friend class Field;

  // Meshes grow by a few per cent at a time, for which std::vector's doubling would waste half the memory.
  void make_room(int size) {
    if (static_cast<std::size_t>(size) <= values_.capacity()) return;
    values_ = std::vector<Value>();
    values_.reserve(size + size / 16);
    prefer_huge_pages(values_.data(), std::span(values_.data(), size).size_bytes());
  }

  std::vector<Value> values_;
};

using CellField = Field<Cell>;
using FaceField = Field<Face>;
using VertexField = Field<Vertex>;

}  // namespace velia
