usage:
  mandatory-flags:
    desc: "The workflow needs the ixpgame package in Snakemake's environment; run `pip install .` in a clone."
    flags: "--cores all"
  software-stack-deployment:
    conda: false
    apptainer: false
    apptainer+conda: false
  report: true
