using FilterHost.Data.Cells;
using FilterHost.Experiments.Values;
using FilterHost.Modeling;
using MathNet.Numerics.Statistics;

namespace FilterHost.Experiments.Measurements;

/// <summary>Subtracts the blank wells' mean from the readings of the others: y(t) − mean_b y_b(t).</summary>
/// <param name="request">The observables, and their limits.</param>
/// <param name="location">Where the blanks are chosen.</param>
internal sealed class Blanks(DataRequest request, SourceLocation location)
{
    private readonly SortedSet<double> timesWithoutBlank = [];
    private SourceLocation? firstCensored;
    private bool hasInterpolated;

    /// <summary>
    /// Limits are the instrument's, so a well is censored first, and its limit then moves with the blank. A blank's own number
    /// counts as it is written, since blanks commonly lie under the limit.
    /// </summary>
    /// <param name="well">Its readings, as they are written.</param>
    /// <param name="blanks">The blanks of its plate.</param>
    public Series Subtract(Series well, Series[] blanks)
    {
        double[][] readings = [.. well.Within(request.Limits).Readings.Select((column, j) => Corrected(column, j, well, blanks))];
        return well with { Readings = readings };
    }

    /// <summary>Points out the blanks of one plate that behave as a sample does, since they bend the curves of all its wells.</summary>
    public void NoteStrays(Series[] samples, Series[] blanks, List<Notice> notices)
    {
        foreach ((int j, SourceWord observable) in request.Observables.Index())
        {
            double signal = samples.Select(sample => WellAgreement.Range(sample.Readings[j])).Quantile(0.75);
            double[][] levels = Array.ConvertAll(blanks, blank => AtTimes(blank, j, samples[0].Times));
            (int Blank, double Drift)[] strays = [.. WellAgreement.StrayBlanks(levels, signal)];
            if (strays.Length == 0)
                continue;
            string names = Spelling.List(strays.Select(stray => blanks[stray.Blank].Name!));
            string subject = strays.Length == 1 ? $"The blank {names} drifts" : $"The blanks {names} drift";
            notices.Add(
                new Notice(
                    "blank-drifts",
                    $"{subject} from the steadiest blank by up to {strays.Max(stray => stray.Drift):G3} in '{observable.Text}', "
                        + "which bends the curve of every well. Take a contaminated or mislabelled well out of the plate map."
                )
            );
        }
    }

    public void Report(List<Notice> notices)
    {
        if (firstCensored is not null)
            notices.Add(
                new Notice(
                    "blank-censored",
                    $"Censored cells of blank wells are left out of the blanks' mean, which may bias it ({firstCensored})."
                )
            );
        if (timesWithoutBlank.Count > 0)
            notices.Add(
                new Notice(
                    "blank-missing",
                    $"No blank well has a number at {timesWithoutBlank.Count} of the times, first at t = "
                        + $"{timesWithoutBlank.Min:G6}. The other wells' readings there are taken as missing."
                )
            );
        if (hasInterpolated)
            notices.Add(
                new Notice(
                    "blank-interpolated",
                    "The blanks were read at other times than the wells, so each is interpolated between its readings."
                )
            );
    }

    private double[] Corrected(double[] column, int observable, Series well, Series[] blanks)
    {
        if (Censored.AreAllMissing(column))
            return column;
        RequireSubtractable(observable, blanks);
        double[][] levels = Array.ConvertAll(blanks, blank => AtTimes(blank, observable, well.Times));
        DetectionLimits scale = request.Limits[observable] with { Below = null, Above = null };
        var corrected = new double[column.Length];
        for (int row = 0; row < column.Length; row++)
        {
            double mean = MeanOfNumbers(levels.Select(level => level[row]));
            double reading = column[row];
            if (double.IsNaN(mean) && !Censored.IsMissing(reading))
                timesWithoutBlank.Add(well.Times[row]);
            if (double.IsNaN(mean) || Censored.IsMissing(reading))
                corrected[row] = double.NaN;
            else if (Censored.Is(reading))
                corrected[row] = scale.Apply(Censored.WithLimit(reading, Censored.Limit(reading) - mean));
            else
                corrected[row] = reading - mean;
        }
        return corrected;
    }

    private void RequireSubtractable(int observable, Series[] blanks)
    {
        SourceWord name = request.Observables[observable];
        if (request.Limits[observable].IsCount)
            throw new InputException(
                $"'{name.Text}' is a count, and is none once the blanks' mean is subtracted.",
                location,
                "Add the background to its formula, and leave the blanks out with `data.where`."
            );
        if (!blanks.Any(blank => blank.Readings[observable].Any(double.IsFinite)))
            throw new InputException(
                $"No blank well has a number for '{name.Text}'.",
                location,
                "Choose other wells, or remove `data.blank`."
            );
    }

    /// <summary>A blank at a well's times: its own reading, or else the line between two, held level beyond its ends.</summary>
    private double[] AtTimes(Series blank, int observable, double[] times)
    {
        double[] values = blank.Readings[observable];
        if (Array.FindIndex(values, Censored.Is) is >= 0 and int censored)
            firstCensored ??= blank.Locate(censored);
        if (blank.Times.SequenceEqual(times))
            return values;

        Dictionary<double, double> own = blank
            .Times.Zip(values)
            .GroupBy(row => row.First, row => row.Second)
            .ToDictionary(same => same.Key, MeanOfNumbers);
        double[] known = [.. own.Keys.Where(time => double.IsFinite(time) && double.IsFinite(own[time])).Order()];
        return Array.ConvertAll(times, time => own.TryGetValue(time, out double value) ? value : Between(time));

        double Between(double time)
        {
            if (known.Length == 0)
                return double.NaN;
            hasInterpolated = true;
            int next = ~Array.BinarySearch(known, time);
            if (next == 0 || next == known.Length)
                return own[known[Math.Min(next, known.Length - 1)]];
            double before = known[next - 1];
            double after = known[next];
            double share = (time - before) / (after - before);
            return own[before] + share * (own[after] - own[before]);
        }
    }

    private static double MeanOfNumbers(IEnumerable<double> values) =>
        values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
}
