namespace Penstock.Cli.Terminal;

/// <summary>What the process returns.</summary>
internal enum ExitStatus
{
    Done = 0,
    InternalFault = 1,
    BadInput = 2,

    /// <summary>The case is proven infeasible, or the schedule checked is.</summary>
    Infeasible = 3,
    NoSchedule = 4,
    OutOfMemory = 5,
}
