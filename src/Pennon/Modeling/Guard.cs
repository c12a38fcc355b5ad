using System.Runtime.CompilerServices;

namespace Pennon.Modeling;

/// <summary>The checks that refuse a modelling mistake where it is made.</summary>
internal static class Guard
{
    public const string NotEqualMessage =
        "'!=' is not a constraint that a continuous solver can meet. To test for null, write 'is not null'.";

    public static T NotNull<T>(T? value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : class => value ?? throw new ArgumentNullException(name);

    public static ArgumentException Mistake(FormattableString cause, string fix = "") =>
        new($"{FormattableString.Invariant(cause)} {fix}".TrimEnd());

    public static void Index(int index, int count, string what)
    {
        if ((uint)index >= (uint)count)
        {
            throw new ArgumentOutOfRangeException(
                nameof(index), $"There is no {what} {index}: there are {count}, numbered from 0.");
        }
    }

    public static (int First, int Count) Range(Range range, int count, string what)
    {
        var (first, end) = (range.Start.GetOffset(count), range.End.GetOffset(count));
        return first >= 0 && first <= end && end <= count
            ? (first, end - first)
            : throw new ArgumentOutOfRangeException(nameof(range), $"The range {range} does not fit {count} {what}.");
    }

    /// <summary>Returns whichever of the two has an owner, once it is sure that they have no different ones.</summary>
    public static Expression? SameModel(Expression? witness, Expression other) =>
        other.Owner is null || other.Owner == witness?.Owner ? witness
        : witness is null ? other
        : throw Mistake($"{other} belongs to another model than {witness}. Use the variables of one model.");

    /// <summary>The index of what must be a plain variable, or a plain parameter.</summary>
    public static int Leaf(Expression leaf, Operation kind) => NotNull(leaf).Operation == kind
        ? leaf.Index
        : throw Mistake(
            $"{leaf} is not a {(kind == Operation.Variable ? "variable" : "parameter")}.",
            "Pass one as the model made it, or an entry or slice of it.");

    public static void Bounds(double lower, double upper, object subject)
    {
        if (AreBounds(lower, upper))
            return;
        throw Mistake(
            $"No number lies between the bounds {lower} and {upper} of {subject}.",
            "Give lower <= upper, and an infinite value for no bound.");
    }

    public static (double[] Lower, double[] Upper) Bounds(
        IEnumerable<double> lower, IEnumerable<double> upper, int count, Func<int, object> subject)
    {
        var (low, high) = (Values(lower, count, "lower bounds"), Values(upper, count, "upper bounds"));
        for (var k = 0; k < count; k++)
        {
            if (!AreBounds(low[k], high[k]))
                Bounds(low[k], high[k], subject(k));
        }

        return (low, high);
    }

    public static bool AreBounds(double lower, double upper) =>
        lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity;

    public static double[] Values(IEnumerable<double> values, int count, string what)
    {
        double[] array = [.. NotNull(values)];
        return array.Length == count
            ? array
            : throw Mistake($"There are {array.Length} {what}, but there must be {count}.");
    }
}
