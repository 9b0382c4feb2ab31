"""Study files, share links and data tables."""
