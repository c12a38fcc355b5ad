using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Pennon.Functions;

namespace Pennon.Tests.Modeling;

/// <summary>Lists of constraints, their removal, bounds as vectors, complex equations and a model's text.</summary>
public sealed class EditingTests
{
    private readonly Model _model = new();

    [Fact]
    public void A_list_of_constraints_gives_a_list_of_handles()
    {
        var x = _model.Variables(3);
        var floors = _model.Add(Enumerable.Range(0, 3).Select(i => x[i] >= i), "floor");
        _model.Add([x <= 9, Sum(x) <= 20]).Should().HaveCount(2);
        _model.Minimize(Dot([1, 2, 3], x));
        floors.Select(_model.Optimum().Dual).ShouldBeNear([1, 2, 3]);
        floors[2].ToString().Should().Be("floor[2]");
    }

    [Fact]
    public void A_list_with_a_mistake_adds_nothing()
    {
        var (x, foreign) = (_model.Variable(), new Model().Variable());
        var floor = x >= 1;
        _model.Invoking(model => model.Add([floor, foreign >= 0])).Should().Throw<ArgumentException>();
        _model.Invoking(model => model.Add([floor, floor])).Should().Throw<ArgumentException>().WithMessage("*twice*");
        _model.ToProblem().Data.Rows.RowCount.Should().Be(0);
    }

    [Fact]
    public void A_removed_constraint_keeps_its_old_multiplier_and_can_come_back()
    {
        var x = _model.Variable();
        var (high, low) = (_model.Add(x >= 2), _model.Add(x >= 1));
        _model.Minimize(Square(x));
        var before = _model.Optimum();

        _model.Remove(high);
        var after = _model.Optimum();
        new[] { before.Dual(high), before.Dual(low), after.Dual(low), after[x] }.ShouldBeNear([4, 0, 2, 1]);
        after.Invoking(solution => solution.Dual(high)).Should().Throw<ArgumentException>().WithMessage("*removed*");
        _model.Invoking(model => model.Remove(high)).Should().Throw<ArgumentException>().WithMessage("*not part*");

        _model.Remove(low);
        _model.Add(high);
        _model.Optimum().Dual(high).Should().BeApproximately(4, 1e-4);
    }

    [Fact]
    public void Bounds_can_be_vectors()
    {
        var (u, v) = (_model.Variables(2, [1, 2], [3, 4]), _model.Variables(2, lower: 0, upper: [5, 6]));
        var (w, z) = (_model.Variables(2, lower: [7, 8]), _model.Variables(2));
        var range = _model.Add(Between([-1, -2], z, [1, 2]));
        _model.Minimize(u[0] - u[1] - Sum(v) + Sum(w) + z[0] - z[1]);
        var solution = _model.Optimum();
        solution[Concat(u, v, w, z)].ShouldBeNear([1, 4, 5, 6, 7, 8, -1, 2]);
        solution.Dual(range).ShouldBeNear([1, -1]);
    }

    [Theory]
    [InlineData(true, 4)]
    [InlineData(false, 8)]
    public void A_complex_equation_states_each_row_once_and_its_multiplier_is_the_gradient(bool isHermitian, int rows)
    {
        var z = isHermitian ? _model.HermitianMatrix(2) : new(_model.Matrix(2, 2), _model.Matrix(2, 2));
        var c = Matrix<Complex>.Build.DenseOfRowArrays([2, new(1, 3)], [new(1, isHermitian ? -3 : 5), 4]);
        var equation = _model.Add(z == c);
        _model.Minimize(Dot(z, z));
        var solution = _model.Optimum();
        _model.ToProblem().Data.Rows.RowCount.Should().Be(rows);
        (solution[z] - c).FrobeniusNorm().Should().BeLessThan(1e-6);
        (solution.Dual(equation) - (2 * c)).FrobeniusNorm().Should().BeLessThan(1e-5);
    }

    [Fact]
    public void As_a_condition_a_complex_comparison_is_still_of_references()
    {
        var (a, b) = (_model.HermitianMatrix(2), new Model().HermitianMatrix(3));
        ComplexMatrixExpression? same = a, none = null;
        bool[] truths = [a == same, a != b, !(a == b), a != none, a == same && a != b, a == b || a == same];
        truths.Should().AllBeEquivalentTo(true);
        (none == null).Should().BeTrue();
        (null != a).Should().BeTrue();
        _model.Invoking(model => model.Add(a == b)).Should().Throw<ArgumentException>().WithMessage("*one shape*");
        _model.Invoking(model => model.Add(a != same)).Should().Throw<ArgumentException>().WithMessage("*'!='*");
    }

    [Fact]
    public void A_model_reads_as_it_was_written()
    {
        var (w, t) = (_model.Variables(5, 0, 1, name: "w"), _model.Variable(name: "t"));
        var cap = _model.Parameter(0.25, "cap");
        _model.Add(Sum(w) == 1, "budget");
        _model.Remove(_model.Add(t >= 5));
        _model.Add([w <= cap, 1 <= t, Psd([[t, w[0]], [w[0], 1]]), SecondOrderCone(t, w)]);
        _model.Maximize(w[0] - (2 * t));
        _model.ToString().ReplaceLineEndings("\n").Should().Be("""
            maximise w[0] - 2*t
            subject to
              budget: w[0] + w[1] + w[2] + w[3] + w[4] == 1
              constraint 3: w[0] <= cap, w[1] <= cap, w[2] <= cap, ... (5 rows)
              constraint 4: t >= 1
              constraint 5: Psd([[t, w[0]], [w[0], 1]])
              constraint 6: [t, w[0], w[1], ...] in the second-order cone
            variables
              0 <= w[0], ..., w[4] <= 1
              t free
            parameters
              cap = 0.25
            """);
    }

    [Fact]
    public void The_text_of_a_large_model_is_short()
    {
        var x = _model.Variables(10_000);
        _model.Add(x.Select(entry => entry <= Sum(x[..100])));
        _model.ToString().Should().Contain("... and 9970 more").And.Subject.Length.Should().BeLessThan(5000);
    }
}
