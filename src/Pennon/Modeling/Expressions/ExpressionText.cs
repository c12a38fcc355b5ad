using System.Globalization;
using System.Text;

namespace Pennon.Modeling;

/// <summary>Writes an expression for a message. Its depth and length are limited, so any expression is cheap.</summary>
internal static class ExpressionText
{
    private const int MaxDepth = 8;
    private const int MaxLength = 80;

    public static string Of(Expression expression)
    {
        var text = new StringBuilder();
        Write(text, expression, MaxDepth);
        return text.ToString();
    }

    private static string Of(double value) => value.ToString("G6", CultureInfo.InvariantCulture);

    private static void Write(StringBuilder text, Expression node, int depth, bool isFactor = false)
    {
        if (node.IsLeaf)
            text.Append(node.IsNumber ? Of(node.Number) : node.Owner!.NameOf(node));
        else if (depth == 0 || text.Length > MaxLength)
            text.Append("...");
        else if (node.Operation == Operation.Linear)
            WriteSum(text, node, depth - 1, isFactor);
        else if (node.Operation is Operation.Product or Operation.Multiple)
            WriteProduct(text, node, depth - 1);
        else if (node.Operation == Operation.Output)
            Write(text, node.Argument(0), depth - 1);
        else
            WriteFunction(text, node, depth - 1);
    }

    private static void WriteSum(StringBuilder text, Expression node, int depth, bool isFactor)
    {
        text.Append(isFactor ? "(" : "");
        var k = 0;
        for (; k < node.ArgumentCount && text.Length <= MaxLength; k++)
        {
            var weight = node.Weight(k);
            text.Append(weight < 0 ? (k == 0 ? "-" : " - ") : (k == 0 ? "" : " + "));
            if (Math.Abs(weight) != 1)
                text.Append(Of(Math.Abs(weight))).Append('*');
            Write(text, node.Argument(k), depth, isFactor: weight != 1);
        }

        text.Append(k < node.ArgumentCount ? " + ..." : "").Append(isFactor ? ")" : "");
    }

    private static void WriteProduct(StringBuilder text, Expression node, int depth)
    {
        Write(text, node.Argument(0), depth, isFactor: true);
        Write(text.Append('*'), node.Argument(1), depth, isFactor: true);
    }

    private static void WriteFunction(StringBuilder text, Expression node, int depth)
    {
        text.Append(node.Operation switch
        {
            Operation.Call => ((ListNode)node).Payload!.ToString(),
            Operation.Atom => Atom.In(node).Name,
            _ when Algebra.IsAbs(node) => nameof(Functions.Abs),
            Operation.Power or Operation.GeneralPower => "Pow",
            var operation => operation.ToString(),
        });
        var (k, count) = (0, Algebra.IsAbs(node) ? 1 : Algebra.ArityOf(node));
        for (text.Append('('); k < count && text.Length <= MaxLength; k++)
            Write(text.Append(k == 0 ? "" : ", "), node.Argument(k), depth);
        text.Append(k < count ? ", ..." : "");
        text.Append(node.Operation == Operation.Power ? $", {Of(node.Number)})" : ")");
    }
}
