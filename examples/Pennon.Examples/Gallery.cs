namespace Pennon.Examples;

/// <summary>Runs an example by name, or lists them.</summary>
internal static class Gallery
{
    public static IReadOnlyList<(string Name, string Summary, Action<TextWriter> Run)> Examples { get; } =
    [
        ("max-cut", "A large cut of a graph, by rounding a relaxation", MaxCut.Run),
        ("partition", "Two equal halves of a graph with few edges between them", Partition.Run),
        ("theta", "The Lovász number of a graph", LovaszTheta.Run),
        ("distance-geometry", "Points from some of their distances", DistanceGeometry.Run),
        ("correlation", "The nearest correlation matrix", NearestCorrelation.Run),
        ("d-optimal", "The most informative experiments", ExperimentDesign.Run),
        ("educational-testing", "A lower bound on the reliability of a test", EducationalTesting.Run),
        ("lyapunov", "A bound on the transient of a linear system", Lyapunov.Run),
        ("output-feedback", "The best static output feedback", OutputFeedback.Run),
        ("filter", "A low-pass filter with a guaranteed stop band", FilterDesign.Run),
        ("preconditioner", "The best diagonal preconditioner", Preconditioner.Run),
        ("complex-norm", "The least spectral norm in a family of complex matrices", NormMinimization.Run),
        ("chebyshev-matrix", "The Chebyshev polynomial of a matrix", MatrixChebyshev.Run),
        ("chebyshev-plane", "The Chebyshev polynomial of points in the complex plane", PlaneChebyshev.Run),
        ("chebyshev-log", "The fit with the least relative error", LogChebyshev.Run),
        ("geometric-mean", "The largest geometric mean of affine functions", GeometricMean.Run),
        ("global-minimum", "The global minima of a polynomial, and a sum of squares", GlobalMinimum.Run),
        ("simplex-qp", "A quadratic program over disjoint simplices", SimplexQp.Run),
        ("portfolio", "An efficient frontier, each point started from the last", Portfolio.Run),
        ("truss", "The lightest cantilever truss", Cantilever.Run),
        ("plate", "The stiffest plate of free material", Plate.Run),
        ("random-sdp", "Random SDPs that are solvable, infeasible and unbounded", RandomSdp.Run),
    ];

    public static int Run(string[] arguments, TextWriter output, TextWriter error)
    {
        if (arguments is [] or ["--help" or "-h"])
        {
            List(output);
            return 0;
        }

        if (arguments is [var name] && Examples.FirstOrDefault(example => example.Name == name).Run is { } run)
        {
            run(output);
            return 0;
        }

        error.WriteLine($"There is no example '{string.Join(' ', arguments)}'.");
        List(error);
        return 2;
    }

    private static int Main(string[] arguments) => Run(arguments, Console.Out, Console.Error);

    private static void List(TextWriter output)
    {
        output.WriteLine("Name one of these examples:");
        foreach (var (name, summary, _) in Examples)
            output.WriteLine($"  {name,-21}{summary}");
    }
}
