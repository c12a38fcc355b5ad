using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Presolve;

/// <summary>
/// Finds the variables that change sign when some rows and columns of the blocks do, with nothing else changed
/// (Löfberg, "Pre- and post-processing sum-of-squares programs in practice"). The mean of a solution and its mirror
/// image is a solution, so they may be zero, and the blocks then fall apart.
/// </summary>
/// <remarks>
/// Each index and equality has a sign, and each variable the product of its entries' two. These are equations modulo
/// two. A sign is held as the set of their free solutions that flip it, and each equation removes one of those.
/// </remarks>
internal sealed class SignSymmetries
{
    // An equation may change every sign, so the work grows with the cube of this.
    private const int MostSigns = 2048;
    private const int Bits = 64;

    private readonly int[] _signOf;
    private readonly int _words;
    private readonly ulong[] _flips;
    private int _freedom;

    // Sign zero never flips.
    private SignSymmetries(int[] signOf, int count)
    {
        (_signOf, _freedom, _words) = (signOf, count - 1, (count + Bits - 1) / Bits);
        _flips = new ulong[count * _words];
        for (var sign = 1; sign < count; sign++)
            _flips[(sign * _words) + (sign / Bits)] = 1UL << (sign % Bits);
    }

    public static FixedVariables? Find(ProblemData problem)
    {
        if (problem.Blocks.Length == 0 || problem.Blocks.Length > MostSigns)
            return null;
        var (isEven, starts) = (EvenVariables(problem), new int[problem.Blocks.Length + 1]);
        starts[0] = 1;
        for (var k = 0; k < problem.Blocks.Length; k++)
            starts[k + 1] = starts[k] + problem.Blocks[k].Order;
        if (Array.IndexOf(isEven, false) < 0 || Joined(problem, isEven, starts) is not { } signs)
            return null;

        // Each variable's sign is that of the first place that has it.
        var places = new (int First, int Second)?[isEven.Length];
        void Place(int j, int first, int second)
        {
            if (places[j] is var (third, fourth))
                signs.Equate(first, second, third, fourth);
            places[j] ??= (first, second);
        }

        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            var block = problem.Blocks[k];
            for (var t = 0; t < block.TermCount && signs._freedom > 0; t++)
            {
                foreach (var (row, column, _) in isEven[block.Variables[t]] ? [] : block.Term(t))
                    Place(block.Variables[t], starts[k] + row, starts[k] + column);
            }
        }

        for (var j = 0; j < isEven.Length; j++)
            places[j] ??= (0, 0);
        for (var i = 0; i < problem.Rows.RowCount && signs._freedom > 0; i++)
        {
            var columns = problem.Rows.ColumnsOf(i);
            for (var p = 1; p < columns.Length; p++)
                Place(columns[p], places[columns[0]]!.Value.First, places[columns[0]]!.Value.Second);
        }

        var isOdd = Array.ConvertAll(
            places, place => signs.FirstFlip(place!.Value.First, place.Value.Second, 0, 0) >= 0);
        return Array.IndexOf(isOdd, true) < 0
            ? null
            : new FixedVariables(problem, isOdd, new double[isOdd.Length]) { Summary = "sign symmetries" };
    }

    // Only an equality with a side of zero holds as well when all its variables change sign.
    private static bool[] EvenVariables(ProblemData problem)
    {
        var isEven = problem.VariablesInQuadratic();
        for (var j = 0; j < isEven.Length; j++)
            isEven[j] |= problem.Cost[j] != 0 || double.IsFinite(problem.Lower[j]) || double.IsFinite(problem.Upper[j]);
        foreach (var j in problem.ConeRows.Columns)
            isEven[j] = true;
        for (var i = 0; i < problem.Rows.RowCount; i++)
        {
            foreach (var j in problem.RowLower[i] == 0 && problem.RowUpper[i] == 0 ? [] : problem.Rows.ColumnsOf(i))
                isEven[j] = true;
        }

        foreach (var block in problem.Blocks)
        {
            for (var t = 0; t < block.TermCount; t++)
            {
                foreach (var (row, column, _) in block.Term(t))
                    isEven[block.Variables[t]] |= row == column;
            }
        }

        return isEven;
    }

    // Constants and even variables join indices into one sign, which in most problems leaves none to flip. Flipping a
    // whole block changes nothing, so its first index keeps its sign.
    private static SignSymmetries? Joined(ProblemData problem, bool[] isEven, int[] starts)
    {
        var sets = new DisjointSets(starts[^1]);
        for (var k = 0; k < problem.Blocks.Length; k++)
        {
            var block = problem.Blocks[k];
            sets.Join(0, starts[k]);
            for (var t = -1; t < block.TermCount; t++)
            {
                foreach (var (row, column, _) in t < 0 ? block.Constant : isEven[block.Variables[t]] ? block.Term(
                    t) : [])
                    sets.Join(starts[k] + row, starts[k] + column);
            }
        }

        var (signOf, count) = (new int[starts[^1]], 0);
        for (var i = 0; i < signOf.Length; i++)
            signOf[i] = sets.Least(i) == i ? count++ : signOf[sets.Least(i)];
        return count is > 1 and <= MostSigns ? new SignSymmetries(signOf, count) : null;
    }

    private ulong Product(int a, int b, int c, int d, int word) => _flips[(_signOf[a] * _words) + word]
        ^ _flips[(_signOf[b] * _words) + word] ^ _flips[(_signOf[c] * _words) + word]
        ^ _flips[(_signOf[d] * _words) + word];

    // The first solution that flips the product of four indices' signs, or -1.
    private int FirstFlip(int a, int b, int c, int d)
    {
        for (var word = 0; word < _words; word++)
        {
            if (Product(a, b, c, d, word) is not 0 and var flips)
                return (word * Bits) + (int)ulong.TrailingZeroCount(flips);
        }

        return -1;
    }

    private void Equate(int a, int b, int c, int d)
    {
        if (FirstFlip(a, b, c, d) is not (>= 0 and var solution))
            return;
        Span<ulong> product = stackalloc ulong[_words];
        for (var word = 0; word < _words; word++)
            product[word] = Product(a, b, c, d, word);
        for (var first = 0; first < _flips.Length; first += _words)
        {
            var isFlipped = ((_flips[first + (solution / Bits)] >> (solution % Bits)) & 1) != 0;
            for (var word = 0; word < _words && isFlipped; word++)
                _flips[first + word] ^= product[word];
        }

        _freedom--;
    }
}
