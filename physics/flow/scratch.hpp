#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "physics/flow/velocity_gradient.hpp"

namespace velia {

/// While it lasts, some fields have memory from a Scratch. Afterwards they are empty.
class [[nodiscard]] Loan {
 public:
  Loan() = default;
  explicit Loan(std::function<void()> repay) : repay_(std::move(repay)) {}
  Loan(Loan&& other) noexcept { repay_.swap(other.repay_); }
  Loan& operator=(Loan&& other) noexcept {
    repay_.swap(other.repay_);
    return *this;
  }
  ~Loan() { end(); }

  void end() {
    if (repay_) std::exchange(repay_, nullptr)();
  }

 private:
  std::function<void()> repay_;
};

/// Memory that the terms of a step borrow in turn for their working fields. That saves a third of the
/// whole, and what was last given back is still in the cache.
class Scratch {
 public:
  explicit Scratch(const Mesh& mesh) : mesh_(mesh) {}

  /// Gives each of these empty fields an entry for every place of the mesh, with any value.
  template <class... Fields>
  Loan lend(Fields&... fields) {
    (fill(fields), ...);
    return Loan([&, this] { (take_back(fields), ...); });
  }
  template <class... Fields>
  Loan lend_zeroed(Fields&... fields) {
    Loan loan = lend(fields...);
    (fields.assign(fields.size(), 0), ...);
    return loan;
  }
  /// The same for the vectors of a linear system.
  template <class... Vectors>
  Loan lend_rows(int rows, Vectors&... vectors) {
    (fill(vectors, rows), ...);
    return Loan([&, this] { (take_back(vectors), ...); });
  }

  /// Frees what is not on loan.
  void clear();

 private:
  int places(Cell /*kind*/) const { return mesh_.cells.all.last; }
  int places(Face /*kind*/) const { return mesh_.faces.all.last; }
  int places(Vertex /*kind*/) const { return mesh_.vertices.all.last; }

  Field<int> take_spare(int size);

  template <class Index>
  void fill(Field<Index>& field, int size) {
    field = Field<Index>(take_spare(size));
  }
  template <class Index>
  void fill(Field<Index>& field) {
    fill(field, places(Index{}));
  }
  template <class Index>
  void take_back(Field<Index>& field) {
    spare_.emplace_back(std::move(field));
  }

  void fill(VelocityGradient& gradient) {
    for (const int axis : {0, 1}) fill(gradient.strain[axis]), fill(gradient.shear[axis]);
  }
  void take_back(VelocityGradient& gradient) {
    for (const int axis : {0, 1}) take_back(gradient.strain[axis]), take_back(gradient.shear[axis]);
  }

  const Mesh& mesh_;
  std::vector<Field<int>> spare_;
};

}  // namespace velia
