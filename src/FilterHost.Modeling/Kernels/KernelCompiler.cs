using System.Buffers;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using FilterHost.Modeling.Graphs;

namespace FilterHost.Modeling.Kernels;

/// <summary>Turns a listing into straight-line IL, cut into pieces small enough for the JIT to optimise.</summary>
internal sealed class KernelCompiler
{
    private const int LinesPerPiece = 600;
    private const int StateArgument = 1;
    private const int ConstantsArgument = 2;
    private const int TimeArgument = 3;
    private const int ResultsArgument = 4;
    private const int ScratchArgument = 5;

    private static readonly Type Reference = typeof(double).MakeByRefType();

    private readonly Listing listing;
    private readonly Node[] lines;
    private readonly InstructionSet instructions;
    private readonly int width;
    private readonly int stride;
    private readonly int[] pieceOf;
    private readonly int[] uses;
    private readonly ILookup<int, int> resultsOf;
    private readonly Dictionary<int, int> scratchSlots = [];
    private readonly Dictionary<int, LocalBuilder> locals = [];
    private int slotCount;

    private KernelCompiler(Listing listing, int width, int stride)
    {
        this.listing = listing;
        lines = listing.Lines;
        this.width = width;
        this.stride = stride;
        instructions = new InstructionSet(width);
        resultsOf = listing.Results.Index().ToLookup(result => result.Item, result => result.Index);
        pieceOf = new int[lines.Length];
        uses = new int[lines.Length];
        CutIntoPieces();
        CountUsesAndReserveScratch();
    }

    /// <param name="listing">What to compile.</param>
    /// <param name="width">How many lanes one run of the code handles.</param>
    /// <param name="stride">The distance between consecutive states, and between consecutive results.</param>
    public static MachineCode Compile(Listing listing, int width, int stride)
    {
        var compiler = new KernelCompiler(listing, width, stride);
        var pieces = new List<Piece>();
        foreach (var piece in Enumerable.Range(0, listing.Lines.Length).GroupBy(line => compiler.pieceOf[line]))
        {
            pieces.Add(compiler.Emit(piece));
            if (listing.Calls.TryGetValue(piece.Last(), out CodeCall? call))
                pieces.Add(CallInEachLane(call, compiler.scratchSlots[piece.Last()], width));
        }
        return new MachineCode([.. pieces], compiler.slotCount * width);
    }

    /// <summary>A piece ends when it is full, and at each call of C# code, which runs between pieces.</summary>
    private void CutIntoPieces()
    {
        int piece = 0;
        int length = 0;
        for (int line = 0; line < lines.Length; line++)
        {
            length += 1 + resultsOf[line].Count();
            if (line > 0 && (length > LinesPerPiece || lines[line - 1].Kind == NodeKind.Call))
            {
                piece++;
                length = 0;
            }
            pieceOf[line] = piece;
        }
    }

    /// <summary>Scratch space holds the arguments and results of calls, and each value that a later piece reads.</summary>
    private void CountUsesAndReserveScratch()
    {
        for (int line = 0; line < lines.Length; line++)
        {
            uses[line] += resultsOf[line].Count();
            if (listing.Calls.TryGetValue(line, out CodeCall? call))
                Reserve(line, call.Arguments.Length + call.Function.Results);
            foreach (int operand in listing.Operands(line))
            {
                if (lines[operand].Kind != NodeKind.Operation)
                    continue;
                uses[operand]++;
                if (pieceOf[operand] != pieceOf[line])
                    Reserve(operand, 1);
            }
        }
    }

    private void Reserve(int line, int slots)
    {
        if (scratchSlots.TryAdd(line, slotCount))
            slotCount += slots;
    }

    private Piece Emit(IGrouping<int, int> piece)
    {
        // A delegate that is closed over a first argument is called without an argument-shuffling stub.
        Type[] signature = [typeof(object), Reference, Reference, typeof(double), Reference, Reference];
        var method = new DynamicMethod("Kernel", null, signature, typeof(KernelCompiler).Module, skipVisibility: true)
        {
            InitLocals = false,
        };
        ILGenerator il = method.GetILGenerator();
        locals.Clear();
        HashSet<int> fused = [.. piece.Select(line => FusedProduct(line) ?? FusedComparison(line)).OfType<int>()];
        foreach (int line in piece)
        {
            if (lines[line].Kind == NodeKind.Operation && !fused.Contains(line))
            {
                Compute(il, line);
                locals[line] = il.DeclareLocal(instructions.Type);
                il.Emit(OpCodes.Stloc, locals[line]);
                if (scratchSlots.TryGetValue(line, out int slot))
                    Store(il, ScratchArgument, slot * width, line);
            }
            if (listing.Calls.TryGetValue(line, out CodeCall? call))
                foreach ((int index, int argument) in call.Arguments.Index())
                    Store(il, ScratchArgument, (scratchSlots[line] + index) * width, argument);
            foreach (int result in resultsOf[line])
                Store(il, ResultsArgument, result * stride, line);
        }
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Piece>(string.Empty);
    }

    /// <summary>
    /// The product that this sum absorbs into one multiply-add, if any. Scalar code never does so: it must round as the
    /// interpreter does, because it decides event triggers.
    /// </summary>
    private int? FusedProduct(int line)
    {
        Node sum = lines[line];
        if (width == 1 || !(sum.Is(Op.Add) || sum.Is(Op.Subtract)))
            return null;
        if (IsProduct(sum.B))
            return sum.B;
        return IsProduct(sum.A) ? sum.A : null;

        bool IsProduct(int operand) => lines[operand].Is(Op.Multiply) && IsSoleUse(operand, line);
    }

    /// <summary>The comparison, if any, whose mask this choice takes directly, without turning it into 0 or 1.</summary>
    private int? FusedComparison(int line)
    {
        if (width == 1 || !lines[line].Is(Op.If))
            return null;
        int condition = lines[line].A;
        return lines[condition].IsComparison && IsSoleUse(condition, line) ? condition : null;
    }

    private bool IsSoleUse(int operand, int line) => uses[operand] == 1 && pieceOf[operand] == pieceOf[line];

    private void Compute(ILGenerator il, int line)
    {
        Node node = lines[line];
        if (FusedProduct(line) is { } product)
        {
            bool isSecond = product == node.B;
            bool subtracts = node.Op == Op.Subtract;
            LoadAll(il, lines[product].A, lines[product].B, isSecond ? node.A : node.B);
            if (!subtracts)
                instructions.MultiplyAdd(il);
            else if (isSecond)
                instructions.SubtractProduct(il);
            else
                instructions.MultiplySubtract(il);
        }
        else if (FusedComparison(line) is { } comparison)
        {
            LoadAll(il, lines[comparison].A, lines[comparison].B);
            instructions.Mask(il, lines[comparison].Op);
            LoadAll(il, node.B, node.C);
            instructions.Select(il);
        }
        else if (width > 1 && node.Op is Op.Min or Op.Max && listing.Numbers.Contains(node.B))
        {
            LoadAll(il, node.B, node.A);
            instructions.Bound(il, node.Op);
        }
        else
        {
            LoadAll(il, node.A, node.B, node.C);
            instructions.Apply(il, node.Op);
        }
    }

    private void LoadAll(ILGenerator il, params ReadOnlySpan<int> operands)
    {
        foreach (int operand in operands)
            if (operand >= 0)
                Load(il, operand);
    }

    private void Load(ILGenerator il, int line)
    {
        Node node = lines[line];
        if (locals.TryGetValue(line, out LocalBuilder? local))
        {
            il.Emit(OpCodes.Ldloc, local);
        }
        else if (node.Kind == NodeKind.Time)
        {
            il.Emit(OpCodes.Ldarg_S, (byte)TimeArgument);
            instructions.Broadcast(il);
        }
        else if (node.Kind == NodeKind.Parameter)
        {
            Address(il, ConstantsArgument, node.Index);
            il.Emit(OpCodes.Ldind_R8);
            instructions.Broadcast(il);
        }
        else if (node.Kind == NodeKind.State)
        {
            Address(il, StateArgument, node.Index * stride);
            il.Emit(OpCodes.Ldobj, instructions.Type);
        }
        else
        {
            Address(il, ScratchArgument, ScratchSlotOf(line) * width);
            il.Emit(OpCodes.Ldobj, instructions.Type);
        }
    }

    /// <summary>Where an earlier piece left an operation's value. A call's results follow its arguments.</summary>
    private int ScratchSlotOf(int line)
    {
        Node node = lines[line];
        if (node.Kind == NodeKind.Operation)
            return scratchSlots[line];
        return scratchSlots[node.A] + listing.Calls[node.A].Arguments.Length + node.Index;
    }

    private void Store(ILGenerator il, int argument, int offset, int line)
    {
        Address(il, argument, offset);
        Load(il, line);
        il.Emit(OpCodes.Stobj, instructions.Type);
    }

    private static void Address(ILGenerator il, int argument, int offset)
    {
        il.Emit(OpCodes.Ldarg_S, (byte)argument);
        il.Emit(OpCodes.Ldc_I4, offset * sizeof(double));
        il.Emit(OpCodes.Add);
    }

    /// <summary>Runs C# code on the arguments in the scratch space, and leaves its results after them.</summary>
    private static Piece CallInEachLane(CodeCall call, int firstSlot, int width) =>
        (ref _, ref _, _, ref _, ref scratch) =>
        {
            int arguments = call.Arguments.Length;
            int slots = arguments + call.Function.Results;
            double[] values = ArrayPool<double>.Shared.Rent(slots);
            for (int lane = 0; lane < width; lane++)
            {
                for (int i = 0; i < slots; i++)
                    values[i] = i < arguments ? Unsafe.Add(ref scratch, (firstSlot + i) * width + lane) : 0;
                call.Function.Evaluate(values.AsSpan(0, arguments), values.AsSpan(arguments..slots));
                for (int i = arguments; i < slots; i++)
                    Unsafe.Add(ref scratch, (firstSlot + i) * width + lane) = values[i];
            }
            ArrayPool<double>.Shared.Return(values);
        };
}
