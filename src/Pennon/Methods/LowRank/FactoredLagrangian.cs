using Pennon.LinearAlgebra;

namespace Pennon.Methods.LowRank;

/// <summary>
/// Half the augmented Lagrangian, as a function of V on the spheres:
/// <code>
///   2 f(V) = &lt;C, V V'&gt; + y'r + penalty |r|^2 / 2,   r = A(V V') - c.
/// </code>
/// With S = C + A'(y + penalty r) + diag(z), where z makes S V tangent to the spheres, the gradient is S V and the
/// Hessian takes U to the tangent part of S U + penalty A'(A(U V' + V U')) V. Every tall matrix is held transposed.
/// </summary>
internal sealed class FactoredLagrangian
{
    // A diagonal entry of S below this share of its row's largest says little about the row's curvature.
    private const double LeastDiagonalShare = 0.3;

    // A row off the spheres can have nothing in it, and is given this share of the mean size.
    private const double LeastSizeShare = 1e-2;

    private readonly FactoredForm _form;
    private readonly double[] _implied;
    private readonly double[] _change;
    private readonly double[] _sphereMultipliers;
    private readonly double[] _squares;
    private readonly Func<int, int, double> _multiply;
    private DenseMatrix _gradient;
    private (DenseMatrix Source, DenseMatrix Target, bool IsPenalized) _product;

    public FactoredLagrangian(FactoredForm form, Workers workers)
    {
        (_form, Constraints) = (form, new PenalizedConstraints(form, workers));
        Slack = new FactoredSlack(form, Constraints.Combination);
        Shares = new RowShares(Slack.Matrix, workers);
        var (m, n) = (Constraints.Count, form.Order);
        (Multipliers, Residuals, _implied, _change) = (new double[m], new double[m], new double[m], new double[m]);
        (Normals, Weights, Sizes) = (new double[n], new double[n], new double[n]);
        (_sphereMultipliers, _squares, _multiply) = (new double[n], new double[n], MultiplyStrip);
    }

    public PenalizedConstraints Constraints { get; }

    public FactoredSlack Slack { get; }

    public RowShares Shares { get; }

    public double Penalty { get; set; }

    /// <summary>y.</summary>
    public double[] Multipliers { get; }

    /// <summary>r.</summary>
    public double[] Residuals { get; }

    /// <summary>V.</summary>
    public DenseMatrix Factor { get; private set; }

    public int Rank => Factor.Rows;

    public DenseMatrix Gradient => _gradient;

    /// <summary>The preconditioner: for each row, one over an estimate of its diagonal entry in the Hessian.</summary>
    public double[] Weights { get; }

    /// <summary>For each row of S, the size of its terms.</summary>
    public double[] Sizes { get; }

    /// <summary>How much of its row of V each row of the last product must lose to be tangent.</summary>
    public double[] Normals { get; }

    /// <summary>The gradient's squared norm under the preconditioner.</summary>
    public double GradientSquare { get; private set; }

    /// <summary>V's norm under the preconditioner's inverse: a step this long changes every row entirely.</summary>
    public double Length { get; private set; }

    /// <summary>The gradient over the terms that cancel in it.</summary>
    public double Stationarity { get; private set; }

    /// <summary>The residuals' norm over the constraints' largest term.</summary>
    public double Infeasibility { get; private set; }

    /// <summary>&lt;S, V V'&gt;.</summary>
    public double Complementarity { get; private set; }

    /// <summary>About the multiply-adds of one step of conjugate gradients.</summary>
    public double ProductWork => Rank * (Slack.Matrix.Count + Constraints.Entries + (8.0 * _form.Order));

    /// <summary>The multiply-adds of all products so far.</summary>
    public double Work { get; set; }

    /// <summary>Takes over a factor that lies on the spheres.</summary>
    public void MoveTo(DenseMatrix factor)
    {
        Factor = factor;
        Fit(ref _gradient);
        Evaluate();
    }

    /// <summary>Gives a work matrix the shape of V, in its old storage if that is large enough.</summary>
    public DenseMatrix Fit(ref DenseMatrix work) =>
        work = work.Data?.Length - work.Offset >= (long)Rank * _form.Order
            ? new DenseMatrix(work.Data!, work.Offset, Rank, _form.Order, Rank)
            : RowKernels.Allocate(Rank, _form.Order);

    /// <summary>Recomputes everything after a change of V, the multipliers or the penalty.</summary>
    public void Evaluate()
    {
        Constraints.Apply(Factor, Factor, Residuals);
        Vectors.Combine(0.5, Residuals, -1, Constraints.Targets, Residuals);
        Vectors.Combine(1, Multipliers, Penalty, Residuals, _implied);
        Constraints.Combine(1, _implied);
        Slack.Reset(Constraints.Combination);
        Complementarity = Multiply(Factor, Gradient, isPenalized: false);
        Shares.Sum((begin, end) => RowKernels.Dots(Factor, Factor, Factor, _squares, begin, end));
        for (var i = 0; i < Normals.Length; i++)
        {
            Slack.Diagonal(i) += _sphereMultipliers[i] = -Normals[i];
            Complementarity -= Normals[i] * _squares[i];
            Vectors.AddScaled(-Normals[i], Factor.Column(i), Gradient.Column(i));
        }

        MeasureRows();
        MeasureErrors();
    }

    /// <summary>
    /// Writes the Hessian's product with a tangent, but for its <see cref="Normals"/>, and returns the curvature.
    /// </summary>
    public double MultiplyHessian(DenseMatrix direction, DenseMatrix product)
    {
        if (Constraints.Count > 0)
        {
            Constraints.Apply(direction, Factor, _change);
            Constraints.Combine(Penalty, _change);
        }

        return Multiply(direction, product, Constraints.Count > 0);
    }

    /// <summary>Scales the rows of a matrix back onto the spheres.</summary>
    public void Retract(DenseMatrix factor)
    {
        Shares.Sum((begin, end) => RowKernels.Dots(factor, factor, factor, Normals, begin, end));
        _form.Spheres.Total(Normals);
        for (var i = 0; i < Normals.Length; i++)
        {
            if (Normals[i] > 0)
                Vectors.Scale(1 / Math.Sqrt(Normals[i]), factor.Column(i), factor.Column(i));
        }
    }

    /// <summary>
    /// f(V) - f(W) for W on the spheres. It is formed from D = W - V, as -&lt;D, S V + S D / 2&gt; less the penalty of
    /// the residuals' change, so it keeps its digits however small it is beside f.
    /// </summary>
    /// <param name="trial">W.</param>
    /// <param name="difference">Work space.</param>
    /// <param name="product">More work space.</param>
    public double Decrease(DenseMatrix trial, DenseMatrix difference, DenseMatrix product)
    {
        var d = RowKernels.Entries(difference);
        Vectors.Combine(1, RowKernels.Entries(trial), -1, RowKernels.Entries(Factor), d);
        var increase = Vectors.Dot(d, RowKernels.Entries(Gradient)) + (Multiply(difference, product, false) / 2);
        if (Constraints.Count == 0)
            return -increase;
        Vectors.Combine(0.5, d, 1, RowKernels.Entries(Factor), RowKernels.Entries(product));
        Constraints.Apply(difference, product, _change);
        return -increase - (Penalty * Vectors.Dot(_change, _change) / 4);
    }

    /// <summary>The problem's variables, which are the multipliers of all constraints on V.</summary>
    public double[] Variables()
    {
        var x = new double[_form.Targets.Length];
        Constraints.ToVariables(_implied, x);
        for (var i = 0; i < _form.Order; i++)
        {
            if (_form.Spheres.ConstraintOf[i] is var constraint and >= 0)
                x[constraint] = (_sphereMultipliers[i] - Slack.Offsets[i]) / _form.Targets[constraint];
        }

        return x;
    }

    /// <summary>What the residuals add to the duality gap.</summary>
    public double ResidualGap() => -Vectors.Dot(_implied, Residuals);

    /// <summary>The penalty whose curvature matches the slack's on average.</summary>
    public double BalancedPenalty()
    {
        var ones = Vectors.Filled(Sizes.Length, 1);
        return Vectors.Dot(Constraints.Curvatures(_squares), ones) is var curvature and > 0
            ? Vectors.Dot(Sizes, ones) / curvature
            : 1;
    }

    private double Multiply(DenseMatrix source, DenseMatrix target, bool isPenalized)
    {
        (_product, Work) = ((source, target, isPenalized), Work + ProductWork);
        var curvature = Shares.Sum(_multiply);
        _form.Spheres.Total(Normals);
        return curvature;
    }

    private double MultiplyStrip(int begin, int end)
    {
        RowKernels.Multiply(Slack.Matrix, _product.Source, _product.Target, begin, end, add: false);
        if (_product.IsPenalized)
            RowKernels.Multiply(Constraints.Combination, Factor, _product.Target, begin, end, add: true);
        return RowKernels.Dots(_product.Target, Factor, _product.Source, Normals, begin, end);
    }

    private void MeasureRows()
    {
        var mean = 0.0;
        for (var i = 0; i < Sizes.Length; i++)
        {
            Weights[i] = Math.Max(Slack.Diagonal(i), LeastDiagonalShare * Slack.Sizes[i]);
            Sizes[i] = Math.Max(Math.Abs(Slack.Diagonal(i)), Slack.Sizes[i]);
            mean += Sizes[i] / Sizes.Length;
        }

        // Without a cost S tends to zero, and only the penalty gives it a size.
        var curvatures = Constraints.Count > 0 ? Constraints.Curvatures(_squares) : null;
        var least = LeastSizeShare * (Slack.CostSize > 0 && mean > 0 ? mean : Math.Max(mean, 1));
        for (var i = 0; i < Sizes.Length; i++)
        {
            var floor = curvatures?[i] > 0 || Sizes[i] == 0 || _form.Spheres.ConstraintOf[i] < 0 ? least : 0;
            Weights[i] = Math.Max(Weights[i] + (Penalty * curvatures?[i] ?? 0), floor);
            Sizes[i] = Math.Max(Sizes[i], floor);
        }

        // With one weight on a sphere, the preconditioner keeps a tangent tangent.
        _form.Spheres.Average(Weights);
        _form.Spheres.Average(Sizes);
        for (var i = 0; i < Sizes.Length; i++)
            Weights[i] = 1 / (Weights[i] > 0 ? Weights[i] : Sizes[i]);
    }

    private void MeasureErrors()
    {
        double length = 0, terms = 0, gradient = 0, relative = 0;
        for (var i = 0; i < Sizes.Length; i++)
        {
            var square = Vectors.Dot(Gradient.Column(i), Gradient.Column(i));
            (length, terms) = (length + (_squares[i] / Weights[i]), terms + (_squares[i] * Sizes[i]));
            (gradient, relative) = (gradient + (square * Weights[i]), relative + (square / Sizes[i]));
        }

        (GradientSquare, Length) = (gradient, Math.Sqrt(length));
        Stationarity = relative == 0 ? 0 : Math.Sqrt(relative / terms);
        Infeasibility = Vectors.Norm(Residuals) is var norm and not 0 ? norm / Constraints.LargestTerm(_squares) : 0;
    }
}
