#include "cdcl/machines.hpp"

#include <utility>

#include "cdcl/cliques.hpp"
#include "cdcl/tune.hpp"

namespace dtp {

void Machines::catch_up() {
  machines_of_.resize(formula_.variables());
  // Searching again for every new pair would make many small additions quadratic.
  if (formula_.exclusions.size() <= known_ + known_ / 16 || TUNE(MACH, 1) == 0)
    return;
  known_ = formula_.exclusions.size();
  machines_.clear();
  waiting_.clear();
  machines_of_.assign(formula_.variables(), {});
  for (const auto &tasks : find_machines(formula_)) {
    Machine &machine = machines_.emplace_back();
    for (const Task &task : tasks) {
      const Var var = formula_.point_variables[task.point];
      const auto duration = static_cast<std::int32_t>(task.duration);
      machine.slots[0].push_back({2 * var, duration, 0});
      machine.slots[1].push_back({2 * var + 1, duration, -duration});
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
  work += static_cast<std::int64_t>(machine.slots[0].size() * machine.slots[0].size());
  const bool prune = TUNE(MACH, 1) == 2;
  const bool fits = check(machine.slots[0], prune, conflict) && (!prune || check(machine.slots[1], prune, conflict));
  return fits ? Step::kProgress : Step::kConflict;
}

void Machines::read_windows(std::vector<Slot> &slots) const {
  for (std::size_t index = 0; index < slots.size(); ++index) {
    Slot slot = slots[index];
    slot.release = -trail_.limit(slot.view ^ 1) + slot.offset;
    slot.deadline = trail_.limit(slot.view) + slot.offset + slot.duration;
    // An insertion sort, because the order changes little from one call to the next.
    std::size_t place = index;
    for (; place && slots[place - 1].release < slot.release; --place)
      slots[place] = slots[place - 1];
    slots[place] = slot;
  }
}

bool Machines::check(std::vector<Slot> &slots, bool prune, std::vector<BoundLit> &conflict) {
  read_windows(slots);
  const auto starts_from = [](const Slot &slot, std::int32_t time) { return BoundLit{slot.view ^ 1, slot.offset - time}; };
  const auto ends_by = [](const Slot &slot, std::int32_t time) { return BoundLit{slot.view, time - slot.offset - slot.duration}; };
  const int count = static_cast<int>(slots.size());
  for (const Slot &last : slots) {
    const std::int32_t deadline = last.deadline;
    std::int32_t load = 0, finish = std::numeric_limits<std::int32_t>::min();
    int critical = 0;
    for (int index = 0; index < count; ++index) {
      const bool inside = slots[index].deadline <= deadline;
      load += inside ? slots[index].duration : 0;
      const bool later = inside & (slots[index].release + load > finish) & (finish <= deadline);
      finish = later ? slots[index].release + load : finish;
      critical = later ? index : critical;
    }
    if (finish > deadline) {
      const std::int32_t slack = finish - 1 - deadline, early = slack * TUNE(OSL, 0.5);
      for (int index = 0; index <= critical; ++index)
        if (slots[index].deadline <= deadline)
          conflict.insert(conflict.end(), {starts_from(slots[index], slots[critical].release - early), ends_by(slots[index], deadline + slack - early)});
      return false;
    }
    if (!prune) continue;
    // Edge finding, by rising release.
    std::int32_t best = std::numeric_limits<std::int32_t>::min() / 2;
    int best_at = 0;
    for (int index = count; index-- > 0;) {
      const Slot &slot = slots[index];
      if (slot.deadline <= deadline) {
        if (slot.release + load > best) { best = slot.release + load; best_at = index; }
        load -= slot.duration;
        continue;
      }
      const bool own = slot.release + load > best;
      const std::int32_t end = (own ? slot.release + load : best) + slot.duration;
      if (end <= deadline || slot.release >= finish || load == 0) continue;
      const int from = own ? index : best_at;
      // The task comes after all those inside from `from`; and after the critical ones too.
      if (critical > from) continue;
      const BoundLit implied = starts_from(slot, finish);
      if (trail_.is_true(implied)) continue;
      const auto first = static_cast<std::uint32_t>(premises_.size());
      const std::int32_t release = slots[from].release;
      premises_.push_back(starts_from(slot, release));
      for (int k = 0; k <= from; ++k)
        if (slots[k].deadline <= deadline)
          premises_.insert(premises_.end(), {starts_from(slots[k], k <= critical ? slots[critical].release : release), ends_by(slots[k], end - 1)});
      if (trail_.is_false(implied)) {
        conflict.assign(premises_.begin() + first, premises_.end());
        conflict.push_back(~implied);
        premises_.resize(first);
        return false;
      }
      deductions_.push_back({trail_.size(), first, static_cast<std::uint32_t>(premises_.size()), implied.limit});
      trail_.assign(implied, {Reason::kPropagator, kMark | static_cast<std::uint32_t>(deductions_.size() - 1)});
    }
  }
  return true;
}

void Machines::explain(Reason reason, BoundLit, std::vector<BoundLit> &out) const {
  const Deduction &deduction = deductions_[reason.data & ~kMark];
  out.insert(out.end(), premises_.begin() + deduction.first, premises_.begin() + deduction.last);
}

void Machines::backtrack(Position end) {
  for (; !deductions_.empty() && deductions_.back().position >= end; deductions_.pop_back())
    premises_.resize(deductions_.back().first);
  for (const std::uint32_t machine : waiting_)
    machines_[machine].waiting = false;
  waiting_.clear();
}

} // namespace dtp
