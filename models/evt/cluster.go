package evt

import (
	"fmt"

	"github.com/tailbook/tailbook/models/report"
)

// Clusters are the exceedances of a threshold, grouped into runs.
type Clusters struct {
	Threshold   float64
	Run         int
	Exceedances int

	// For each cluster, in the order of the data: its largest loss, that loss's index, and its count of exceedances.
	Peaks   []float64
	Indexes []int
	Sizes   []int

	// ExtremalIndex is the runs estimate, clusters over exceedances. It is near 1 when extremes come singly.
	ExtremalIndex float64
}

// Decluster groups the exceedances into clusters. A cluster ends once run values in a row have stayed at or below
// the threshold. To fit the peaks, set Run in a [Spec].
func Decluster(losses []float64, threshold Threshold, run int) (*Clusters, error) {
	u, days, err := threshold.locate(losses, 2)
	if err != nil {
		return nil, wrap(err)
	}
	c := &Clusters{Threshold: u, Run: run, Exceedances: len(days)}
	if c.Indexes, c.Sizes, err = clusterPeaks(losses, days, run); err != nil {
		return nil, wrap(err)
	}
	c.Peaks = over(losses, c.Indexes, 0)
	c.ExtremalIndex = float64(len(c.Peaks)) / float64(len(days))
	return c, nil
}

func clusterPeaks(losses []float64, days []int, run int) (peaks, sizes []int, err error) {
	if run < 1 {
		return nil, nil, fmt.Errorf("a run of %d cannot separate clusters: give 1 or more", run)
	}
	for i, day := range days {
		if i == 0 || day-days[i-1] > run {
			peaks, sizes = append(peaks, day), append(sizes, 0)
		}
		last := len(peaks) - 1
		sizes[last]++
		if losses[day] > losses[peaks[last]] {
			peaks[last] = day
		}
	}
	return peaks, sizes, nil
}

// ExtremalIndex returns Ferro and Segers's intervals estimate of the extremal index, which needs no run length.
// It lies in (0, 1], and its inverse is the mean size of a cluster.
func ExtremalIndex(losses []float64, threshold Threshold) (float64, error) {
	_, days, err := threshold.locate(losses, fewestExtremes)
	if err != nil {
		return 0, wrap(err)
	}
	var sum, products float64
	for i, day := range days[1:] {
		gap := float64(day - days[i])
		sum += gap - 1
		products += (gap - 1) * (gap - 2)
	}
	if products == 0 {
		// Here the estimator's formula gives 1, the value for no clustering, whatever the data.
		return 0, wrap(fmt.Errorf("the %d exceedances form one cluster, with no gap between clusters to measure: "+
			"use Decluster, or a longer series", len(days)))
	}
	return min(1, 2*sum*sum/(float64(len(days)-1)*products)), nil
}

// Table sums up the clusters.
func (c *Clusters) Table() *report.Table {
	longest := 0
	for _, size := range c.Sizes {
		longest = max(longest, size)
	}
	return report.NewTable("Clusters of exceedances", "Threshold", "Run", "Exceedances", "Clusters", "Largest cluster", "Extremal index").
		Row(c.Threshold, c.Run, c.Exceedances, len(c.Peaks), longest, c.ExtremalIndex)
}

// String shows the clusters as plain text.
func (c *Clusters) String() string { return c.Table().String() }

// HTML shows the clusters as an HTML table.
func (c *Clusters) HTML() string { return c.Table().HTML() }

// Markdown shows the clusters as a Markdown table.
func (c *Clusters) Markdown() string { return c.Table().Markdown() }

// LaTeX shows the clusters as a booktabs table.
func (c *Clusters) LaTeX() string { return c.Table().LaTeX() }
