package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/report"
	"github.com/imssim/imssim/internal/run"
	"github.com/imssim/imssim/internal/run/trial"
	_ "github.com/imssim/imssim/suites"           // the catalogue
	_ "github.com/imssim/imssim/suites/yamlcases" // and the lab's own
)

func runCommand() *cobra.Command {
	var (
		o        run.Options
		dryRun   bool
		baseline string
	)
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run cases against the UE",
		Long: "Run cases against the UE. With no lab file it is the reference UE, on free loopback ports.\n\n" +
			"Exit codes: 0 every case that was not skipped passed; 1 a case failed; 2 bad usage,\n" +
			"bad input or a harness error; 3 a case was inconclusive, or none was judged,\n" +
			"or under --require-all an applicable case was not tested.",
		Example: "  imssim run\n  imssim run -c lab.yaml --case 'retry.*' --case call.registered\n  imssim run -c lab.yaml --resume --out results/monday",
		Args:    cobra.NoArgs,
	}
	file, out := labFlag(cmd), outFlag(cmd)
	selectionFlags(cmd, &o.Selection)
	demand := requireAllFlag(cmd)
	flags := cmd.Flags()
	flags.IntVar(&o.Repeat, "repeat", 1, "run every case `N` times, and show those that are unsteady")
	flags.IntVar(&o.Jobs.Count, "jobs", 0, "run `N` cases side by side; only for the reference UE (default: what is fastest)")
	flags.BoolVar(&o.Resume, "resume", false, "carry on with the unfinished run in --out")
	flags.StringVar(&baseline, "baseline", "", "an earlier `report.json`: exit 1 only for a new failure")
	flags.BoolVar(&dryRun, "dry-run", false, "say what would be dialled and skipped, and do nothing")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		switch {
		case o.Repeat < 1 || o.Repeat > 1000:
			return errors.New("--repeat takes a number from 1 to 1000")
		case flags.Changed("jobs") && (o.Jobs.Count < 1 || o.Jobs.Count > 256):
			return errors.New("--jobs takes a number from 1 to 256")
		case o.Resume && *out == "":
			return errors.New("--resume needs --out with the folder of the unfinished run")
		}
		if o.Folder = *out; !flags.Changed("repeat") {
			o.Repeat = 0 // so that a resumed run keeps its own
		}
		if o.Settings, err = file.load(config.Run); err != nil {
			return err
		}
		if baseline != "" {
			if o.Baseline, err = report.Load(baseline); err != nil {
				return err
			}
		}
		o.Jobs.Command = file.jobCommandLine()
		if dryRun {
			return run.Rehearse(cmd.OutOrStdout(), o)
		}
		o.Terminal = trial.Terminal{In: cmd.InOrStdin(), Out: cmd.OutOrStdout()}
		result, err := run.Run(cmd.Context(), o)
		if err != nil {
			return err
		}
		return exitCode(result.ExitCode(*demand))
	}
	return cmd
}

func selectionFlags(cmd *cobra.Command, s *run.Selection) {
	cmd.Flags().StringArrayVar(&s.Globs, "case", nil, "only the cases whose id fits this `glob`; may be repeated")
	cmd.Flags().StringVar(&s.Label, "label", "", "only the cases whose labels fit this `expression`, as in 'retry || access:5gs'")
	cmd.Flags().Var(&s.Shard, "shard", "only the i-th of n parts of the cases")
	_ = cmd.RegisterFlagCompletionFunc("case", func(*cobra.Command, []string, string) (ids []string, _ cobra.ShellCompDirective) {
		if settings, err := config.Load("", config.Inspect); err == nil {
			cases, _ := run.Catalogue(settings)
			for _, c := range cases {
				ids = append(ids, cobra.CompletionWithDesc(c.ID, c.Title))
			}
		}
		return ids, cobra.ShellCompDirectiveNoFileComp
	}) // fails only for an unknown flag
}
