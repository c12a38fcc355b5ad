using Pennon.LinearAlgebra;

namespace Pennon.Conic;

/// <summary>
/// The weight W(D) = σ² Z D Z of a block whose multiplier is held on its <see cref="BlockShape.Filled"/> pattern. It
/// keeps the sparse factor of S in place of Z = S^-1.
/// </summary>
internal sealed class PatternWeight(BlockShape shape)
{
    private readonly double[] _values = new double[shape.SlackLength];
    private ProjectedHessian? _hessian;

    public SparseFactor Factor { get; } = new(shape.Symbolic!);

    /// <summary>σ.</summary>
    public double Scale { get; private set; }

    /// <summary>Takes a slack that is known to factor, and writes σ Z into a multiplier.</summary>
    public void Update(Workers workers, double[] slack, double scale, double[] multiplier)
    {
        shape.Slack(slack).CopyTo(_values);
        Factor.TryCholesky(workers, _values);
        Scale = scale;
        shape.Entries(multiplier).Clear();
        shape.Filled!.Add(scale, Factor.InvertOnPanels(workers), shape.Entries(multiplier));
    }

    /// <summary>multiplier += scale W(slack).</summary>
    public void AddProduct(Workers workers, double scale, double[] slack, double[] multiplier) => shape.Filled!.Add(
        scale * Scale * Scale, Apply(workers, shape.Slack(slack)), shape.Entries(multiplier));

    /// <summary>Writes scale σ² Z² into a slack.</summary>
    public void Square(Workers workers, double scale, double[] slack)
    {
        shape.Slack(slack).Clear();
        shape.Shift(slack, scale * Scale * Scale);
        Factor.Gather(Apply(workers, shape.Slack(slack)), shape.Slack(slack));
    }

    private double[] Apply(Workers workers, ReadOnlySpan<double> direction)
    {
        _hessian ??= Factor.NewHessian();
        Factor.Scatter(direction, _hessian.Panels);
        _hessian.Apply(workers);
        return _hessian.Panels;
    }
}
