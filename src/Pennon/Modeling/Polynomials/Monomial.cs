namespace Pennon.Modeling;

/// <summary>
/// A product of powers of named indeterminates. Monomials are ordered by degree, then as in a dictionary.
/// </summary>
internal sealed class Monomial : IEquatable<Monomial>, IComparable<Monomial>
{
    public static readonly Monomial One = new([]);

    private Monomial((string Name, int Power)[] factors)
    {
        Factors = factors;
        foreach (var (name, power) in factors)
            (Degree, Key) = (Degree + power, Key + ((ulong)power * KeyOf(name)));
    }

    /// <summary>In the order of their names, each with a positive power.</summary>
    public (string Name, int Power)[] Factors { get; }

    public int Degree { get; }

    /// <summary>A hash that adds up when monomials multiply.</summary>
    public ulong Key { get; }

    public static Monomial Of(string name, int power = 1) => power == 0 ? One : new([(name, power)]);

    public static Monomial operator *(Monomial left, Monomial right)
    {
        var (a, b) = (left.Factors, right.Factors);
        var product = new List<(string, int)>(a.Length + b.Length);
        for (int i = 0, j = 0; i < a.Length || j < b.Length;)
        {
            var order = i == a.Length ? 1 : j == b.Length ? -1 : string.CompareOrdinal(a[i].Name, b[j].Name);
            product.Add(order < 0 ? a[i++] : order > 0 ? b[j++] : (a[i].Name, a[i++].Power + b[j++].Power));
        }

        return new([.. product]);
    }

    /// <summary>The names in any of the monomials, in order.</summary>
    public static string[] NamesIn(IEnumerable<Monomial> monomials) =>
        [.. monomials.SelectMany(m => m.Factors).Select(f => f.Name).Distinct().Order(StringComparer.Ordinal)];

    public int PowerOf(string name) => Array.Find(Factors, factor => factor.Name == name).Power;

    /// <summary>With one power less of an indeterminate that it has.</summary>
    public Monomial Lowered(string name) => new(
        [.. Factors.Select(f => f.Name == name ? (f.Name, Power: f.Power - 1) : f).Where(f => f.Power > 0)]);

    public double At(Func<string, double> valueOf) =>
        Factors.Aggregate(1.0, (product, factor) => product * Math.Pow(valueOf(factor.Name), factor.Power));

    public bool Equals(Monomial? other) => Key == other?.Key && Factors.AsSpan().SequenceEqual(other.Factors);

    public override bool Equals(object? obj) => Equals(obj as Monomial);

    public override int GetHashCode() => Key.GetHashCode();

    public int CompareTo(Monomial? other)
    {
        var order = Degree.CompareTo(other!.Degree);
        for (var k = 0; order == 0 && k < Factors.Length; k++)
        {
            var (mine, theirs) = (Factors[k], other.Factors[k]);
            order = mine.Name == theirs.Name
                ? theirs.Power - mine.Power
                : string.CompareOrdinal(mine.Name, theirs.Name);
        }

        return order;
    }

    public override string ToString() =>
        Degree == 0 ? "1" : string.Join(' ', Factors.Select(f => f.Power == 1 ? f.Name : $"{f.Name}^{f.Power}"));

    // Multiplications and shifts, so that like names have unrelated keys.
    private static ulong KeyOf(string name)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        var key = Odd;
        foreach (var character in name)
        {
            key = (key ^ character) * Odd;
            key = (key ^ (key >> 29)) * Odd;
            key ^= key >> 32;
        }

        return key;
    }
}
