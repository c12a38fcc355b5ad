using MathNet.Numerics.LinearAlgebra;
using Pennon.Modeling;
using static Pennon.Functions;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Pennon.Tests.Modeling;

/// <summary>What every atom must do. A case is a function of three numbers from a range, with its oracle.</summary>
public sealed class AtomContractTests
{
    private const int Convex = 1, Concave = -1;

    private static readonly (double Low, double High) Any = (-2, 2), Positive = (0.2, 3), Negative = (-3, -0.2);

    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["Exp"] = new(Convex, Any, x => Exp(x[0]), v => Math.Exp(v[0])),
        ["Log"] = new(Concave, Positive, x => Log(x[0]), v => Math.Log(v[0])),
        ["Cosh"] = new(Convex, Any, x => Cosh(x[0]), v => Math.Cosh(v[0])),
        ["Max"] = new(Convex, Any, x => Max(x), v => v.Max()),
        ["Abs"] = new(Convex, Any, x => Abs(x[0]), v => Math.Abs(v[0])),
        ["Norm"] = new(Convex, Any, x => Norm(x), v => v.L2Norm()),
        ["LogSumExp"] = new(Convex, Any, x => LogSumExp(x), v => Math.Log(v.Sum(Math.Exp))),
        ["Pow 4"] = Power(Convex, Any, 4),
        ["Pow 3"] = Power(Convex, Positive, 3),
        ["Pow 3, negative"] = Power(Concave, Negative, 3),
        ["Pow 1.5"] = Power(Convex, Positive, 1.5),
        ["Pow 0.5"] = Power(Concave, Positive, 0.5),
        ["Pow 0.3"] = Power(Concave, Positive, 0.3),
        ["Pow -0.7"] = Power(Convex, Positive, -0.7),
        ["Pow -1"] = Power(Convex, Positive, -1),
        ["Pow -1, negative"] = Power(Concave, Negative, -1),
        ["Pow -2, negative"] = Power(Convex, Negative, -2),
        ["Norm1"] = new(Convex, Any, x => Norm1(x), v => v.L1Norm()),
        ["NormInf"] = new(Convex, Any, x => NormInf(x), v => v.InfinityNorm()),
        ["PNorm"] = new(Convex, Any, x => PNorm(x, 2.5), v => v.Norm(2.5)),
        ["PNorm, negative"] = new(Convex, Negative, x => PNorm(x, 1.2), v => v.Norm(1.2)),
        ["Huber, outer"] = new(Convex, Positive, x => Huber(x[0], 0.1), v => (0.2 * v[0]) - 0.01),
        ["Huber, inner"] = new(Convex, Any, x => Huber(x[0], 2), v => v[0] * v[0]),
        ["PositivePart"] = new(Convex, Any, x => PositivePart(x[0]), v => (v[0] + Math.Abs(v[0])) / 2),
        ["Softplus"] = new(Convex, Any, x => Softplus(x[0]), v => Math.Log(1 + Math.Exp(v[0]))),
        ["Entropy"] = new(Concave, Positive, x => Entropy(x[0]), v => -v[0] * Math.Log(v[0])),
        ["RelativeEntropy"] = new(
            Convex, Positive, x => RelativeEntropy(x[0], x[1]), v => v[0] * Math.Log(v[0] / v[1])),
        ["GeometricMean"] = new(Concave, Positive, x => GeometricMean(x), v => Math.Cbrt(v[0] * v[1] * v[2])),
        ["QuadraticOverLinear"] = new(
            Convex, Positive, x => QuadraticOverLinear(x[1..], x[0]), v => ((v[1] * v[1]) + (v[2] * v[2])) / v[0]),
        ["SumLargest"] = new(Convex, Any, x => SumLargest(x, 2), v => v.Sum() - v.Min()),
        ["MaxEigenvalue"] = new(Convex, Any, x => MaxEigenvalue(Definite(x)), v => Eigenvalues(v).Max()),
        ["MinEigenvalue"] = new(Concave, Any, x => MinEigenvalue(Definite(x)), v => Eigenvalues(v).Min()),
        ["TraceInverse"] = new(Convex, Any, x => TraceInverse(Definite(x)), v => Definite(v).Inverse().Trace()),
        ["LogDet"] = new(Concave, Any, x => LogDet(Definite(x)), v => Math.Log(Definite(v).Determinant())),
        ["MatrixFraction"] = new(Convex, Any, x => MatrixFraction(x, Definite(x)), v => v * Definite(v).Solve(v)),
        ["SpectralNorm"] = new(Convex, Any, x => SpectralNorm(Wide(x)), v => SingularValues(v).Max()),
        ["NuclearNorm"] = new(Convex, Any, x => NuclearNorm(Wide(x)), v => SingularValues(v).Sum()),
    };

    private readonly Model _model = new();
    private readonly Random _random = new(1);

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Fact]
    public void Every_atom_has_a_case() =>
        Cases.Values.Select(item => Atom.Find(item.Of(_model.Variables(3)))!.Value.Atom.GetType()).Distinct()
            .Should().BeEquivalentTo(
                typeof(Atom).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Atom)) && !type.IsAbstract));

    [Theory]
    [MemberData(nameof(Names))]
    public void Its_value_curvature_slopes_and_range_are_true(string name)
    {
        var (sign, range, of, oracle) = Cases[name];
        var x = _model.Variables(3, range.Low, range.High);
        var (atom, arguments) = Atom.Find(of(x))!.Value;
        var rules = new CurvatureRules(
            new(x[0].Owner!, x[0].Owner!.Lower, x[0].Owner!.Upper), new([], []), long.MaxValue);
        var ranges = rules.RangesOf(arguments);
        double[] ArgumentsAt(RealVector v) => Array.ConvertAll(arguments, new ExpressionEvaluator([.. v], []).ValueOf);

        CurvatureRules.SignOf(atom.CurvatureOn(ranges)).Should().Be(sign);
        for (var trial = 0; trial < 20; trial++)
        {
            var (u, v) = (Draw(range), Draw(range));
            var value = atom.Value(ArgumentsAt(u));
            value.Should().BeApproximately(oracle(u), 1e-11)
                .And.BeInRange(atom.RangeOn(ranges).Low, atom.RangeOn(ranges).High);
            of(u).Number.Should().BeApproximately(value, 1e-11);
            (sign * (value + oracle(v) - (2 * oracle((u + v) / 2)))).Should().BeGreaterThan(-1e-11);
            for (var k = 0; k < arguments.Length; k++)
            {
                var raised = ArgumentsAt(u);
                raised[k] += 0.01;
                (atom.Slope(k, ranges) * (atom.Value(raised) - value)).Should().BeGreaterThan(-1e-11);
            }
        }
    }

    // The homogeneous method takes nothing but cones.
    [Theory]
    [MemberData(nameof(Names))]
    public void Its_conic_form_gives_its_value_and_its_gradient(string name)
    {
        var (sign, range, of, oracle) = Cases[name];
        var (x, t, at) = (_model.Variables(3, range.Low, range.High), _model.Variable(), Draw(range));
        var (fixing, bound) = (_model.Add(x == at), _model.Add(sign * of(x) <= t));
        _model.Minimize(t);

        var conic = _model.ToProblem().Data is { Restatement: { } restatement } ? restatement.Problem! : null;
        var solution = _model.Optimum(new() { Method = SolveMethod.HomogeneousSelfDual, Threads = 1 });

        (solution.IsLocal, conic?.Smooth).Should().Be((false, null));
        (conic is null ? solution : Solver.Solve(new Problem(conic)).EnsureOptimal()).Objective
            .Should().BeApproximately(sign * oracle(at), 1e-5);
        solution.Dual(bound).Should().BeApproximately(-1, 1e-5);
        RealVector Step(int k) => RealVector.Build.Dense(3, i => i == k ? 1e-6 : 0);
        solution.Dual(fixing).ShouldBeNear(
            Enumerable.Range(0, 3).Select(k => sign * (oracle(at + Step(k)) - oracle(at - Step(k))) / 2e-6), 5e-3);
    }

    // Each argument in turn is curved the way that the slope allows, within two further functions.
    [Theory]
    [MemberData(nameof(Names))]
    public void It_composes_with_what_its_slopes_allow(string name)
    {
        var (sign, range, of, oracle) = Cases[name];
        var (at, y) = (Draw(range), _model.Variable());
        _model.Add(y == 0.5);
        var proven = 0;
        foreach (var (k, side) in Enumerable.Range(0, 6).Select(i => (i / 2, i % 2 == 0 ? 1 : -1)))
        {
            var x = _model.Variables(3, range.Low, range.High);
            _model.Add(x == at);
            var function = of([.. x.Select((entry, i) => i == k ? entry + (side * 0.1 * Abs(y)) : entry)]);
            _model.Minimize(Exp(0.1 * Max(-99, sign * function)));
            if (!IsProven())
                continue;
            proven++;
            var moved = at.MapIndexed((i, value) => i == k ? value + (side * 0.05) : value);
            _model.Optimum().Objective.Should().BeApproximately(Math.Exp(0.1 * sign * oracle(moved)), 1e-4);
        }

        if (range != Any && name is not "Entropy" || name is "Exp" or "Max" or "SumLargest" or "LogDet")
            proven.Should().BePositive();
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Against_its_curvature_it_is_local_or_refused(string name)
    {
        var (sign, range, of, oracle) = Cases[name];
        var (x, at) = (_model.Variables(3, range.Low, range.High), Draw(range));
        var function = of(x);
        _model.Add(sign * function >= 0, "floor");
        var objection = $"Not proven convex: in floor, * is {(sign > 0 ? "convex" : "concave")} where it must be *";

        if (function.Operation == Operation.Atom && Algebra.FormulaOf(function) is null)
        {
            _model.Invoking(model => model.Solve()).Should().Throw<InvalidOperationException>().WithMessage(objection);
            return;
        }

        _model.ToProblem().WhyNotConvex().Should().Match(objection);
        _model.ToProblem().Data.RowsAt([.. at])[0].Should().BeApproximately(sign * oracle(at), 1e-11);
    }

    private static Case Power(int sign, (double, double) range, double p) =>
        new(sign, range, x => Pow(x[0], p), v => Math.Pow(v[0], p));

    private static MatrixExpression Definite(VectorExpression x) =>
        [[x[0] + 6, x[1], 1], [x[1], 5, x[2]], [1, x[2], 7]];

    private static Matrix<double> Definite(RealVector v) =>
        CreateMatrix.DenseOfArray(new[,] { { v[0] + 6, v[1], 1 }, { v[1], 5, v[2] }, { 1, v[2], 7 } });

    private static RealVector Eigenvalues(RealVector v) => Definite(v).Evd().EigenValues.Real();

    private static MatrixExpression Wide(VectorExpression x) => [[x[0], 1, x[1]], [0, x[2], 2]];

    private static RealVector SingularValues(RealVector v)
    {
        var wide = CreateMatrix.DenseOfArray(new[,] { { v[0], 1, v[1] }, { 0, v[2], 2 } });
        return wide.TransposeAndMultiply(wide).Evd().EigenValues.Real().PointwiseSqrt();
    }

    private bool IsProven()
    {
        try
        {
            return _model.ToProblem().WhyNotConvex() is null;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    private RealVector Draw((double Low, double High) range) =>
        RealVector.Build.Dense(3, _ => range.Low + ((range.High - range.Low) * (0.05 + (0.9 * _random.NextDouble()))));

    private sealed record Case(
        int Sign,
        (double Low, double High) Range,
        Func<VectorExpression, Expression> Of,
        Func<RealVector, double> Oracle);
}
