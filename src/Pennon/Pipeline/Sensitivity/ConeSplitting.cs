using Pennon.Conic;
using Pennon.LinearAlgebra;
using Pennon.Newton;

namespace Pennon.Pipeline;

/// <summary>
/// Splits z = s - ρy into a slack and a multiplier that are complementary (Moreau's decomposition), and gives the
/// weights W of dy + W(ds) = 0, which keeps them so. The exact W is zero in some directions and infinite in others, so
/// a curved cone gets that of the central pair with the same z and a tiny μ. All vectors are laid out as multipliers.
/// </summary>
internal sealed class ConeSplitting
{
    private readonly StandardForm _form;
    private readonly ProductCone _cone;
    private readonly double[] _balance;
    private readonly double _mu;
    private readonly double[]? _shifts;

    /// <param name="form">The problem.</param>
    /// <param name="balance">ρ, for each entry. It is the same throughout a cone.</param>
    /// <param name="mu">The product of the central pair.</param>
    /// <param name="shifts">Added to each cone's eigenvalues of z, which turns neither s nor y.</param>
    /// <param name="hessian">For the weights.</param>
    public ConeSplitting(StandardForm form, double[] balance, double mu, double[]? shifts, SparseMatrix? hessian = null)
    {
        (_form, _cone, _balance, _mu, _shifts) = (form, form.Cone, balance, mu, shifts);
        var roots = _cone.NewMultiplier();
        Weights = new NewtonWeights(_cone, roots, roots) { Hessian = hessian };
        Multiplier = _cone.NewMultiplier();
    }

    /// <summary>Those of the scalar rows are the caller's to set.</summary>
    public NewtonWeights Weights { get; }

    /// <summary>The y of the last split, without μ. The scalar rows are the caller's to set.</summary>
    public double[] Multiplier { get; }

    /// <summary>Splits the curved cones' part of z.</summary>
    public void Split(double[] z)
    {
        var (slack, central, start) = (_cone.NewSlack(), _cone.NewMultiplier(), _cone.ScalarCount);
        foreach (var cone in _cone.Cones)
        {
            var (shift, entries) = (_shifts?[start] ?? 0, start..(start += cone.Size));
            if (cone.Kind is SecondOrderKind)
                SplitSecondOrder(z[entries], shift, slack.AsSpan(entries), Multiplier.AsSpan(entries));
            else
                SplitByNewton(cone, z[entries], shift, slack.AsSpan(entries), Multiplier.AsSpan(entries));
        }

        var (factor, inverse) = (_cone.Vectorial.NewSlackFactor(), _cone.NewMultiplier());
        for (var margin = 0.0; !factor.TryFactor(slack, margin) && double.IsFinite(margin);)
            margin = Math.Max(2 * margin, _mu * _mu);
        factor.Invert(inverse);
        for (var i = _cone.ScalarCount; i < _cone.RowCount; i++)
            (central[i], Multiplier[i]) = (_mu * inverse[i] / _balance[i], Multiplier[i] / _balance[i]);
        factor.Linearize(new Pairing(central, inverse, Weights));
        for (var k = 0; k < _cone.Blocks.Length; k++)
            SplitBlock(_cone.Blocks[k], _form.Map.Blocks[k].LogDetWeight, z);
    }

    /// <summary>result += scale W(change), in the curved cones. A block's change need not lie on its pattern.</summary>
    public void AddProduct(double scale, double[] change, double[] result)
    {
        var slack = _cone.NewSlack();
        change.AsSpan(0, _cone.RowCount).CopyTo(slack);
        Weights.AddConeProduct(scale, slack, result);
        foreach (var shape in _cone.Blocks)
        {
            DenseMatrix root = shape.Multiplier(Weights.Left), half = new(shape.Order, shape.Order);
            Dense.Multiply(_cone.Workers, 1, root, Op.None, shape.Multiplier(change), Op.None, 0, half);
            Dense.Multiply(_cone.Workers, scale, half, Op.None, root, Op.None, 1, shape.Multiplier(result));
            Dense.Symmetrize(shape.Multiplier(result), 0.5);
        }
    }

    /// <summary>The positive s with s - μ / s = z, without cancellation.</summary>
    private static double PositivePart(double z, double mu)
    {
        var root = Math.Sqrt((z * z) + (4 * mu));
        return z >= 0 ? (root + z) / 2 : 2 * mu / (root - z);
    }

    private void SplitSecondOrder(double[] z, double shift, Span<double> slack, Span<double> multiplier)
    {
        var radius = Vectors.Norm(z.AsSpan(1));
        z[0] += shift;
        void Compose(double sign, double mu, Span<double> part)
        {
            var (high, low) = (PositivePart(sign * (z[0] + radius), mu), PositivePart(sign * (z[0] - radius), mu));
            Vectors.Scale(radius > 0 ? (high - low) / (2 * radius) : 0, z, part);
            part[0] = (high + low) / 2;
        }

        Compose(1, _mu, slack);
        Compose(-1, 0, multiplier);
    }

    private void SplitByNewton(Cone cone, double[] z, double shift, Span<double> slack, Span<double> multiplier)
    {
        var path = new ProximalPath(cone, _cone.Workers);
        var s = path.Follow(z, _mu);
        if (shift != 0)
        {
            Vectors.Combine(1, s, -1, z, multiplier);
            Vectors.AddScaled(shift / Vectors.Norm(s), s, z);
            Vectors.AddScaled(shift / Vectors.Norm(multiplier), multiplier, z);
            s = path.Follow(z, _mu);
        }

        s.CopyTo(slack);
        Vectors.Combine(1, path.Limit(z), -1, z, multiplier);
    }

    // With S Y = μ I, the weight is D -> Y D Y / μ. A log det term has that product exactly, with its weight for μ.
    private void SplitBlock(BlockShape shape, double logDetWeight, double[] z)
    {
        var (values, balance) = (new double[shape.Order], _balance[shape.MultiplierOffset]);
        var mu = logDetWeight > 0 ? balance * logDetWeight : _mu;
        var shift = _shifts?[shape.MultiplierOffset] ?? 0;
        DenseMatrix vectors = shape.Multiplier(z).Clone(), scaled = new(shape.Order, shape.Order);
        SymmetricEigen.Decompose(_cone.Workers, vectors, values);
        Compose(balance * logDetWeight, 1 / balance, shape.Multiplier(Multiplier));
        Compose(mu, 1 / Math.Sqrt(balance * mu), shape.Multiplier(Weights.Left));

        void Compose(double product, double scale, DenseMatrix result)
        {
            for (var j = 0; j < values.Length; j++)
                Vectors.Scale(PositivePart(-values[j] - shift, product), vectors.Column(j), scaled.Column(j));
            Dense.MultiplyLower(_cone.Workers, scale, scaled, Op.None, vectors, Op.Transpose, 0, result);
            Dense.MirrorLower(result);
        }
    }
}
