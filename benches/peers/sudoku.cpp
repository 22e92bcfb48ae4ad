// Solves 9×9 Sudokus with Gecode's own API: the baseline for `fd-cli sudoku FILE --line`.
// Reads one puzzle a line from standard input, and prints the first solution of each.
// Domain-consistent all-different, smallest domain first, smallest value first.
//
//   apt-get install libgecode-dev
//   g++ -O3 -DNDEBUG sudoku.cpp -o sudoku -lgecodesearch -lgecodeint -lgecodekernel -lgecodesupport -lpthread
#include <gecode/int.hh>
#include <gecode/search.hh>
#include <iostream>
#include <memory>
#include <string>

using namespace Gecode;

struct Sudoku : Space {
  IntVarArray cells;

  explicit Sudoku(const std::string& givens) : cells(*this, 81, 1, 9) {
    for (int cell = 0; cell < 81; ++cell) {
      if (givens[cell] >= '1' && givens[cell] <= '9') rel(*this, cells[cell], IRT_EQ, givens[cell] - '0');
    }
    for (int unit = 0; unit < 9; ++unit) {
      IntVarArgs row(9), column(9), box(9);
      for (int i = 0; i < 9; ++i) {
        row[i] = cells[unit * 9 + i];
        column[i] = cells[i * 9 + unit];
        box[i] = cells[(unit / 3 * 3 + i / 3) * 9 + unit % 3 * 3 + i % 3];
      }
      for (const IntVarArgs& group : {row, column, box}) distinct(*this, group, IPL_DOM);
    }
    branch(*this, cells, INT_VAR_SIZE_MIN(), INT_VAL_MIN());
  }
  Sudoku(Sudoku& other) : Space(other) { cells.update(*this, other.cells); }
  Space* copy() override { return new Sudoku(*this); }
};

int main() {
  std::ios::sync_with_stdio(false);
  std::cin.tie(nullptr);
  unsigned long nodes = 0;
  for (std::string line; std::cin >> line;) {
    if (line.size() != 81) return std::cerr << "not 81 cells: " << line << '\n', 2;
    Sudoku root(line);
    DFS<Sudoku> search(&root);
    std::unique_ptr<Sudoku> solution(search.next());
    for (int cell = 0; solution && cell < 81; ++cell) line[cell] = '0' + solution->cells[cell].val();
    std::cout << (solution ? line : "No solution.") << '\n';
    nodes += search.statistics().node;
  }
  std::cerr << nodes << " nodes\n";
}
