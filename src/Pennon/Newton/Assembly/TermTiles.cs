using System.Numerics;
using Pennon.LinearAlgebra;
using Pennon.Problems;

namespace Pennon.Newton;

/// <summary>
/// The formula for a block whose many sparse matrices fill it together, as a moment matrix's do. Nearly all of U V' +
/// V U' is then needed, so it is formed in tiles that stay in registers, a strip of rows at a time, and each entry goes
/// to its terms while the strip is in the cache.
/// </summary>
internal sealed unsafe class TermTiles
{
    public const int TileSize = Height * Width;

    // Eight sums keep both multipliers of a core busy, and leave room for their operands in sixteen registers.
    private const int Height = 4, Width = 2;

    private readonly int _order;

    // For each tile of the lower triangle, strip by strip, the first term that has an entry in it.
    private readonly int[] _firstTerm;

    // The block's entries by strip, and within a strip by term.
    private readonly int[] _stripStart;
    private readonly (int Term, int Place, double Weight)[] _entries;

    public TermTiles(MatrixBlock block)
    {
        var strips = ((_order = block.Order) + Height - 1) / Height;
        (_firstTerm, _stripStart) = (new int[FirstTile(strips)], new int[strips + 1]);
        Array.Fill(_firstTerm, int.MaxValue);
        foreach (var entry in block.Entries)
            _stripStart[(entry.Row / Height) + 1]++;
        for (var strip = 0; strip < strips; strip++)
            _stripStart[strip + 1] += _stripStart[strip];

        var next = (int[])_stripStart.Clone();
        (_entries, Before) = (new (int, int, double)[block.Entries.Length], new int[block.TermCount + 1]);
        for (var t = 0; t < block.TermCount; t++)
        {
            Before[t + 1] = Before[t];
            foreach (var (row, column, value) in block.Term(t))
            {
                var place = (column * Height) + (row % Height);
                _entries[next[row / Height]++] = (t, place, row == column ? value / 2 : value);
                ref var first = ref _firstTerm[FirstTile(row / Height) + (column / Width)];
                (first, Before[t + 1]) = first > t ? (t, Before[t + 1] + 1) : (first, Before[t + 1]);
            }
        }
    }

    /// <summary>How many tiles the terms before a given one use.</summary>
    public int[] Before { get; }

    /// <summary>How many outer products of a group one of the kernel's vectors holds.</summary>
    public static int ProductsAtOnce(VectorPath path) => path == VectorPath.Bits512 ? Simd512.Width / Wide.Lanes : 1;

    /// <summary>The same for this processor's widest vectors.</summary>
    public int WidestProducts { get; } = ProductsAtOnce(Processor.WidestPath());

    /// <summary>The rows of U or V that are read, for a block of some order.</summary>
    public static int PaddedOrder(int order) => (order + Height - 1) / Height * Height;

    /// <summary>The doubles that a strip takes.</summary>
    public int StripLength => (_order + Height) * Height * Simd512.Width;

    /// <summary>Writes the products with the terms below an end.</summary>
    public void Compute(VectorPath path, int end, in Factors factors, double* strip, Vector<double>* result)
    {
        new Span<Vector<double>>(result, end).Clear();
        var width = ProductsAtOnce(path) * Wide.Lanes;
        if (width == Simd512.Width)
            Compute<Simd512>(end, factors, strip, result);
        else if (width == Simd256.Width)
            Compute<Simd256>(end, factors, strip, result);
        else
            Compute<Simd128>(end, factors, strip, result);
    }

    private static int FirstTile(int strip) => strip * (strip + 1) / 2 * (Height / Width);

    private void Compute<T>(int end, in Factors factors, double* strip, Vector<double>* result)
        where T : struct, ISimd<T>
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var share = factors.IsSymmetric ? 2 : 1;
        for (var s = 0; s < _stripStart.Length - 1; s++)
        {
            WriteStrip<T>(s, end, factors, strip);
            foreach (ref var entry in _entries.AsSpan(_stripStart[s].._stripStart[s + 1]))
            {
                if (entry.Term >= end)
                    break;
                var parts = (Vector<double>*)(strip + (entry.Place * T.Width));
                var sum = parts[0];
                for (var part = 1; part < T.Width / Wide.Lanes; part++)
                    sum += parts[part];
                result[entry.Term] = Wide.MultiplyAdd(Wide.Broadcast(share * entry.Weight), sum, result[entry.Term]);
            }
        }
    }

    // U and V are read up to a whole number of strips; what lies past their last row goes to no term.
    private void WriteStrip<T>(int s, int end, in Factors factors, double* target)
        where T : struct, ISimd<T>
    {
        Tiering.SkipTierZero(stackalloc byte[1]);
        var (length, sides) = (factors.RowLength, factors.IsSymmetric ? 1 : 2);
        var firstTerms = _firstTerm.AsSpan(FirstTile(s)..FirstTile(s + 1));
        for (var tile = 0; tile < firstTerms.Length; tile++, target += TileSize * T.Width)
        {
            if (firstTerms[tile] >= end)
                continue;
            T s00 = default, s10 = default, s20 = default, s30 = default;
            T s01 = default, s11 = default, s21 = default, s31 = default;
            for (var side = 0; side < sides; side++)
            {
                var a = (side == 0 ? factors.U : factors.V) + (s * Height * length);
                var b = (side == 0 ? factors.V : factors.U) + (tile * Width * length);
                var c = a + (2 * length);
                for (var stop = b + length; b < stop; a += T.Width, b += T.Width, c += T.Width)
                {
                    T b0 = T.Load(b), b1 = T.Load(b + length);
                    T a0 = T.Load(a), a1 = T.Load(a + length), a2 = T.Load(c), a3 = T.Load(c + length);
                    s00 = T.MultiplyAdd(a0, b0, s00);
                    s10 = T.MultiplyAdd(a1, b0, s10);
                    s20 = T.MultiplyAdd(a2, b0, s20);
                    s30 = T.MultiplyAdd(a3, b0, s30);
                    s01 = T.MultiplyAdd(a0, b1, s01);
                    s11 = T.MultiplyAdd(a1, b1, s11);
                    s21 = T.MultiplyAdd(a2, b1, s21);
                    s31 = T.MultiplyAdd(a3, b1, s31);
                }
            }

            T.Store(s00, target);
            T.Store(s10, target + T.Width);
            T.Store(s20, target + (2 * T.Width));
            T.Store(s30, target + (3 * T.Width));
            T.Store(s01, target + (4 * T.Width));
            T.Store(s11, target + (5 * T.Width));
            T.Store(s21, target + (6 * T.Width));
            T.Store(s31, target + (7 * T.Width));
        }
    }

    /// <summary>U and V, row by row.</summary>
    /// <param name="u">U.</param>
    /// <param name="v">V.</param>
    /// <param name="rowLength">A multiple of <see cref="ProductsAtOnce"/> groups.</param>
    /// <param name="isSymmetric">Whether U V' is, so that V U' need not be formed.</param>
    internal readonly struct Factors(double* u, double* v, nint rowLength, bool isSymmetric)
    {
        public double* U => u;

        public double* V => v;

        public nint RowLength => rowLength;

        public bool IsSymmetric => isSymmetric;
    }
}
