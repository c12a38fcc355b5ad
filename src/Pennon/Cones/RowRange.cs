namespace Pennon.Conic;

/// <summary>Consecutive rows of a <see cref="ProductCone"/>, which a slack and a multiplier hold alike.</summary>
internal readonly record struct RowRange(int Start, int End)
{
    public int Count => End - Start;

    public bool Contains(int row) => row >= Start && row < End;

    /// <summary>These rows' entries in a slack or a multiplier.</summary>
    public Span<double> Of(double[] vector) => vector.AsSpan(Start, End - Start);

    public Enumerator GetEnumerator() => new(Start, End);

    public struct Enumerator(int start, int end)
    {
        public int Current { get; private set; } = start - 1;

        public bool MoveNext() => ++Current < end;
    }
}
