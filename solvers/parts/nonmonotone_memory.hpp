// The recent values that a nonmonotone method compares with (Grippo, Lampariello and Lucidi 1986).
#pragma once

#include <algorithm>
#include <vector>

namespace optbench {

class NonmonotoneMemory {
 public:
  /// Keeps the latest value and `memory` earlier ones, so 0 makes a method monotone.
  explicit NonmonotoneMemory(int memory) : values_(memory + 1) {}

  void clear() { size_ = 0; }
  void push(double value) {
    latest_ = (latest_ + 1) % capacity();
    values_[latest_] = value;
    size_ = std::min(size_ + 1, capacity());
  }

  /// Pushes a value `decrease` below the latest, and from then on measures all values from it. Unlike differences of
  /// large values, these keep their precision.
  void descend(double decrease) {
    for (double& value : values_) value += decrease;
    push(0);
  }

  int size() const { return size_; }
  /// The value pushed `age` pushes before the latest, for age < size().
  double at(int age) const { return values_[(latest_ - age + capacity()) % capacity()]; }
  /// The age of the largest among the latest value and at most `window` earlier ones. The youngest wins a tie.
  int age_of_max(int window) const {
    int best = 0;
    for (int age = 1; age <= window && age < size_; ++age) {
      if (at(age) > at(best)) best = age;
    }
    return best;
  }
  double max(int window) const { return at(age_of_max(window)); }
  double max() const { return max(size_); }

 private:
  int capacity() const { return static_cast<int>(values_.size()); }

  std::vector<double> values_;
  int latest_ = 0;
  int size_ = 0;
};

}  // namespace optbench
