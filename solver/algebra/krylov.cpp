#include "solver/algebra/krylov.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace velia {
namespace {

/// A squared norm under this is zero.
constexpr double negligible = 1e-300;

/// Calls `term` for each row, and sums what it returns.
template <class Term>
double sum_rows(int rows, Term term) {
  double sum = 0;
#pragma omp simd simdlen(16) reduction(+ : sum)
  for (int i = 0; i < rows; ++i) sum += term(i);
  return sum;
}

/// This rank's a . b and b . b.
std::array<double, 2> overlap_and_squares(int rows, const double* a, const double* b) {
  double overlap = 0, squares = 0;
#pragma omp simd simdlen(8) reduction(+ : overlap, squares)
  for (int i = 0; i < rows; ++i) overlap += a[i] * b[i], squares += b[i] * b[i];
  return {overlap, squares};
}

}  // namespace

double Krylov::dot(const double* a, const double* b) const {
  return communicator_.sum(sum_rows(rows_, [=](int i) { return a[i] * b[i]; }));
}

Krylov::Result Krylov::conjugate_gradients(LinearSystem& system, double* residual, double* solution,
                                           double reduction) {
  const Loan loan = scratch_.lend_rows(rows_, direction_, response_);
  double* const direction = direction_.data();
  double* const response = response_.data();
  std::fill_n(solution, rows_, 0);
  double squares = dot(residual, residual);
  const double goal = std::max(reduction * reduction * squares, negligible);
  double last_energy = 0;
  for (int done = 0;; ++done) {
    if (!std::isfinite(squares)) return {done, "the residual is not finite"};
    if (squares <= goal) return {done, nullptr};
    if (done == most_iterations) return {done, "that is the limit"};
    double* const correction = done == 0 ? direction : response;
    system.precondition(residual, correction);
    const double energy = dot(residual, correction);
    if (done > 0) {
      const double memory = energy / last_energy;
      each(Range<int>{0, rows_}, [=](int i) { direction[i] = correction[i] + memory * direction[i]; });
    }
    last_energy = energy;
    system.apply(direction, response);
    const double curvature = dot(direction, response);
    if (energy <= 0 || curvature <= 0) return {done, "the system is not positive definite"};
    const double length = energy / curvature;
    squares = communicator_.sum(sum_rows(rows_, [=](int i) {
      solution[i] += length * direction[i];
      residual[i] -= length * response[i];
      return residual[i] * residual[i];
    }));
  }
}

// Van der Vorst (1992), with the right side as the shadow residual.
Krylov::Result Krylov::bicgstab(LinearSystem& system, const double* right_side, double* residual,
                                double* solution, double reduction) {
  const Loan loan = scratch_.lend_rows(rows_, direction_, response_, second_response_);
  double* const direction = direction_.data();
  double* const response = response_.data();
  double* const second_response = second_response_.data();
  std::copy_n(right_side, rows_, residual);
  std::copy_n(right_side, rows_, direction);
  std::fill_n(solution, rows_, 0);
  double squares = dot(residual, residual);
  const double goal = std::max(reduction * reduction * squares, negligible);
  double overlap = squares;
  const auto products = [&](const double* a, const double* b) {
    std::array sums = overlap_and_squares(rows_, a, b);
    communicator_.sum(sums);
    return sums;
  };
  // Returns the residual's overlap with the right side, and its squares.
  const auto move = [&](double length, const double* along, const double* its_response) {
    each(Range<int>{0, rows_}, [=](int i) {
      solution[i] += length * along[i];
      residual[i] -= length * its_response[i];
    });
    return products(right_side, residual);
  };
  for (int done = 0;; ++done) {
    if (!std::isfinite(squares)) return {done, "the residual is not finite"};
    if (squares <= goal) return {done, nullptr};
    if (done == most_iterations) return {done, "that is the limit"};
    system.apply(direction, response);
    const double resistance = dot(right_side, response);
    if (resistance == 0 || overlap == 0) return {done, "the method broke down"};
    const double length = overlap / resistance;
    if (move(length, direction, response)[1] <= goal) return {done + 1, nullptr};

    system.apply(residual, second_response);
    const auto [pull, stiffness] = products(residual, second_response);
    const double relaxation = pull / stiffness;
    if (relaxation == 0) return {done, "the method broke down"};
    const auto [next_overlap, left] = move(relaxation, residual, second_response);
    squares = left;
    if (squares <= goal) continue;
    const double last_overlap = std::exchange(overlap, next_overlap);
    const double memory = overlap / last_overlap * length / relaxation;
    each(Range<int>{0, rows_},
         [=](int i) { direction[i] = residual[i] + memory * (direction[i] - relaxation * response[i]); });
  }
}

}  // namespace velia
