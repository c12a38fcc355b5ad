namespace Pennon.Newton;

/// <summary>The ways to compute a row &lt;L F_i R, F_j&gt;, j &lt;= i, with their names in HDSDP and in SDPA.</summary>
internal enum RowFormula
{
    /// <summary>The whole product L F_i R by the dense kernel (M1, M3; F1).</summary>
    Dense,

    /// <summary>Only those entries of the product that some F_j needs (M4; F2).</summary>
    Mixed,

    /// <summary>Entry by entry of both matrices (M5; F3).</summary>
    Sparse,

    /// <summary>From the factors of both matrices (M2).</summary>
    LowRank,

    /// <summary>Whole tiles of the product, for moment matrices; see <see cref="TermTiles"/>.</summary>
    Tiled,
}
