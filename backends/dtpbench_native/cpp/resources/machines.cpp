#include "resources/machines.hpp"

#include <utility>

#include "resources/cliques.hpp"

namespace dtp {

void Machines::catch_up() {
  machines_of_.resize(formula_.variables());
  // Searching again for every new pair would make many small additions quadratic.
  if (formula_.exclusions.size() <= known_ + known_ / 16)
    return;
  known_ = formula_.exclusions.size();
  machines_.clear();
  waiting_.clear();
  machines_of_.assign(formula_.variables(), {});
  for (const auto &tasks : find_machines(formula_)) {
    std::int64_t room = most_load_;
    if (std::ranges::any_of(tasks, [&](const Task &task) { return (room -= task.duration) < 0; }))
      continue;
    Machine &machine = machines_.emplace_back();
    for (const Task &task : tasks) {
      const Var var = formula_.point_variables[task.point];
      machine.slots.push_back({2 * var, static_cast<std::int32_t>(task.duration)});
      machines_of_[var].push_back(static_cast<std::uint32_t>(machines_.size() - 1));
      notice(var);
    }
  }
}

void Machines::notice(Var point) {
  for (const std::uint32_t machine : machines_of_[point])
    if (!std::exchange(machines_[machine].waiting, true))
      waiting_.push_back(machine);
}

Step Machines::propagate(std::vector<BoundLit> &conflict, std::int64_t &work) {
  if (waiting_.empty())
    return Step::kFixpoint;
  Machine &machine = machines_[waiting_.back()];
  waiting_.pop_back();
  machine.waiting = false;
  work += static_cast<std::int64_t>(machine.slots.size() * machine.slots.size());
  read_windows(machine.slots);
  return find_overload(machine.slots, conflict) ? Step::kConflict : Step::kProgress;
}

void Machines::backtrack() {
  for (const std::uint32_t machine : waiting_)
    machines_[machine].waiting = false;
  waiting_.clear();
}

void Machines::read_windows(std::vector<Slot> &slots) const {
  for (std::size_t index = 0; index < slots.size(); ++index) {
    Slot slot = slots[index];
    slot.release = -trail_.limit(slot.start ^ 1);
    slot.deadline = trail_.limit(slot.start) + slot.duration;
    // An insertion sort, because the order changes little from one call to the next.
    std::size_t place = index;
    for (; place && slots[place - 1].release < slot.release; --place)
      slots[place] = slots[place - 1];
    slots[place] = slot;
  }
}

bool Machines::find_overload(std::span<const Slot> slots, std::vector<BoundLit> &conflict) {
  std::int32_t total = 0, all_done = std::numeric_limits<std::int32_t>::min();
  for (const Slot &slot : slots)
    all_done = std::max(all_done, slot.release + (total += slot.duration));
  for (const Slot &last : slots) {
    if (last.deadline >= all_done)
      continue;
    std::int32_t load = 0;
    for (std::size_t index = 0; index < slots.size(); ++index) {
      load += slots[index].deadline <= last.deadline ? slots[index].duration : 0;
      const std::int32_t slack = slots[index].release + load - last.deadline - 1;
      if ((slack < 0) | (load == 0))
        continue;
      // The tasks would not fit a window wider by the slack either, which makes a better clause.
      const std::int32_t release = slots[index].release - slack / 2;
      const std::int32_t deadline = release + load - 1;
      for (const Slot &slot : slots.first(index + 1))
        if (slot.deadline <= last.deadline)
          conflict.insert(conflict.end(),
                          {{slot.start ^ 1, -release}, {slot.start, deadline - slot.duration}});
      return true;
    }
  }
  return false;
}

} // namespace dtp
