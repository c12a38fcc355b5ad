using System.Globalization;
using Pennon.Problems;

namespace Pennon.Pipeline;

/// <summary>Names the parts of a problem as its file or model does.</summary>
internal sealed class CulpritNames
{
    private readonly Parts _parts;
    private readonly ProblemData _problem;
    private readonly int[]? _filePositions;
    private readonly List<int> _sdpaMatrices = [];
    private readonly List<(int Block, int Entry)> _sdpaRows = [];

    public CulpritNames(Parts parts)
    {
        (_parts, _problem) = (parts, parts.Problem);
        if (_problem.FileVariables is { } variables)
        {
            _filePositions = new int[_problem.VariableCount];
            for (var k = variables.Length - 1; k >= 0; k--)
                _filePositions[variables[k]] = k;
        }

        for (var k = 0; k < _problem.SdpaBlockSizes?.Length; k++)
        {
            if (_problem.SdpaBlockSizes[k] > 0)
                _sdpaMatrices.Add(k + 1);
            for (var i = 1; i <= -_problem.SdpaBlockSizes[k]; i++)
                _sdpaRows.Add((k + 1, i));
        }
    }

    public static string Figure(double value, string format = "G10") =>
        (value + 0.0).ToString(format, CultureInfo.InvariantCulture).Replace('E', 'e');

    /// <summary>A constraint or a bound, followed by a remark.</summary>
    public Culprit OfConstraint(Member member, string remark = "") => Of(member, BoundOf(member) + remark);

    /// <summary>A part, with the given words after its name.</summary>
    public Culprit Of(Member member, string detail)
    {
        var (kind, index) = _parts[member.Part];
        var listed = kind == CulpritKind.Variable ? _problem.Listing?.Positions[index] ?? index : index;
        var position = kind != CulpritKind.Variable ? index
            : _filePositions?[index] ?? _problem.Listing?.FilePositionOf?.Invoke(listed) ?? listed;
        return new Culprit(kind, listed, NameOf(kind, index, position), member.Side, detail) { FileIndex = position };
    }

    private string NameOf(CulpritKind kind, int index, int position) => kind switch
    {
        CulpritKind.Variable =>
            _problem.Listing?.NameAt?.Invoke(position) ?? _problem.VariableNames?[index] ?? $"x{position + 1}",
        _ when _problem.Origins?.NameOf(kind, index) is { } name => name,
        CulpritKind.Row when index < _sdpaRows.Count =>
            $"entry {_sdpaRows[index].Entry} of block {_sdpaRows[index].Block}",
        CulpritKind.Row => _problem.RowName(index),
        CulpritKind.Cone => $"cone {index + 1}",
        _ => index < _sdpaMatrices.Count ? $"block {_sdpaMatrices[index]}" : $"matrix {index + 1}",
    };

    private string BoundOf(Member member)
    {
        var (lower, upper) = _parts.BoundsOf(member.Part);

        // A compiled row's bounds have taken in its constants, so its author would not know them.
        if (member.Part >= _problem.VariableCount
            && (_problem.Origins?.HasStatedBounds == false || _sdpaRows.Count > 0))
        {
            var isRange = double.IsFinite(lower) && double.IsFinite(upper) && lower != upper;
            return !isRange ? "" : member.Side == BoundSide.Lower ? " (lower side)" : " (upper side)";
        }

        var shift = _problem.Origins?.Shift?[member.Part] ?? 0;
        (lower, upper) = (lower + shift, upper + shift);
        return member.Side switch
        {
            BoundSide.Lower => " >= " + Figure(lower),
            BoundSide.Upper => " <= " + Figure(upper),
            BoundSide.Both => " = " + Figure(lower),
            _ => "",
        };
    }
}
