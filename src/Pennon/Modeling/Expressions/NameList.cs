namespace Pennon.Modeling;

/// <summary>Names for numbered things, given a run at a time and spelled out only on demand.</summary>
internal sealed class NameList(string defaultPrefix)
{
    private readonly List<int> _firsts = [];
    private readonly List<int> _counts = [];
    private readonly List<Func<int, string>> _names = [];

    public string this[int index] =>
        RunOf(index) is var run and >= 0 ? _names[run](index - _firsts[run]) : $"{defaultPrefix}{index + 1}";

    /// <summary>The run that names a thing, or -1.</summary>
    public int RunOf(int index)
    {
        var run = _firsts.BinarySearch(index);
        run = run >= 0 ? run : ~run - 1;
        return run >= 0 && index - _firsts[run] < _counts[run] ? run : -1;
    }

    /// <summary>Names a run that lies after all earlier ones, by the position within the run.</summary>
    public void Add(int first, int count, Func<int, string> nameAt)
    {
        if (count == 0)
            return;
        _firsts.Add(first);
        _counts.Add(count);
        _names.Add(nameAt);
    }

    /// <summary>Lets the last run name one thing more.</summary>
    public void ExtendLast() => _counts[^1]++;

    /// <summary>All the names, or null if none was given.</summary>
    public string[]? ToArray(int count)
    {
        if (_names.Count == 0)
            return null;
        var names = new string[count];
        for (var k = 0; k < count; k++)
            names[k] = this[k];
        return names;
    }
}
