// Words that are written once and read twice. All but the first blocks wait in a temporary file,
// because a long search writes far more than its proof will need.
#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

namespace dtp {

using Word = std::uint32_t;

class Tape {
public:
  // A record never spans two blocks.
  std::vector<Word> &next_record() {
    if (blocks_.back().words.size() >= kBlockWords)
      turn_over();
    return blocks_.back().words;
  }

  std::size_t blocks() const { return blocks_.size(); }

  std::span<const Word> read(std::size_t number, std::vector<Word> &buffer) const {
    const Block &block = blocks_[number];
    if (!block.size_in_file)
      return block.words;
    buffer.resize(block.size_in_file);
    check(!std::fsetpos(file_.get(), &block.place) &&
          std::fread(buffer.data(), sizeof(Word), buffer.size(), file_.get()) == buffer.size());
    return buffer;
  }

private:
  static constexpr std::size_t kBlockWords = 1 << 20, kBlocksInMemory = 32;

  struct Block {
    std::vector<Word> words;
    std::fpos_t place{};
    std::size_t size_in_file = 0;
  };
  struct Close {
    void operator()(std::FILE *file) const { std::fclose(file); }
  };

  static void check(bool done) {
    if (!done)
      throw std::runtime_error("the temporary file for the proof cannot be written or read");
  }

  void turn_over() {
    std::vector<Word> next;
    if (blocks_.size() > kBlocksInMemory) {
      Block &full = blocks_.back();
      if (!file_)
        file_.reset(std::tmpfile());
      full.size_in_file = full.words.size();
      check(file_ && !std::fseek(file_.get(), 0, SEEK_END) &&
            !std::fgetpos(file_.get(), &full.place) &&
            std::fwrite(full.words.data(), sizeof(Word), full.size_in_file, file_.get()) ==
                full.size_in_file);
      next.swap(full.words);
      next.clear();
    }
    next.reserve(kBlockWords + kBlockWords / 16);
    blocks_.push_back({std::move(next)});
  }

  std::vector<Block> blocks_{1};
  std::unique_ptr<std::FILE, Close> file_;
};

} // namespace dtp
