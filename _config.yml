title: Noise spectroscopy in finite time
project: noisespec
author: the noisespec developers
copyright: "2026"

# Both are needed, or notebooks inside .venv are run too.
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, benchmarks, dist, lib, "noisespec-*", scripts, tests]

execute:
  execute_notebooks: force  # done by noisespec.book._sphinx, side by side and with no time limit

# To publish, give your repository's https address. The pages then link to it, and to Binder.
repository:
  url: ""
  branch: main
launch_buttons:
  binderhub_url: https://mybinder.org
  notebook_interface: jupyterlab

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false  # its class needs more of TeX, and it numbers every figure

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

sphinx:
  recursive_update: true  # or our theme options would replace the repository's
  config:
    # The stock list less sphinx_thebe, whose script fails in the browser's console.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx.ext.viewcode
      - sphinx-mathjax-offline
      - noisespec.book._sphinx
    language: en
    numfig: false  # the chapters give figures and equations the paper's numbers
    html_js_files: [downloads.js, figures.js, formulas.js, navigation.js, printing.js, wide.js]
    nb_render_markdown_format: myst
    myst_heading_anchors: 3
    html_show_search_summary: false  # summaries are fetched, which file:// forbids
    html_context: {default_mode: auto}
    autodoc_member_order: bysource
    autodoc_preserve_defaults: true
    autodoc_typehints: none
    napoleon_use_ivar: true
    html_theme_options:
      navbar_persistent: []  # a second search bar there also breaks the phone menu
      search_bar_text: Search this book
      home_page_in_toc: true
      collapse_navbar: true  # it looks the same, and no page copies every other's headings
      use_download_button: true
    latex_domain_indices: false
    latex_show_pagerefs: true
    latex_use_xindy: false
    latex_table_style: [booktabs]
    latex_elements:
      papersize: a4paper
      pointsize: 11pt
      extraclassoptions: openany,oneside
      figure_align: H  # the text speaks of the figure above or below
      fncychap: ""
      makeindex: ""
      printindex: ""
      releasename: ""
      sphinxsetup: >-
        hmargin=2.5cm, vmargin=2.5cm, TitleColor={rgb}{0,0,0}, verbatimwithframe=false,
        verbatimhintsturnover=false, verbatimcontinued=, verbatimvisiblespace=
      fontpkg: |  # by file name, since a Mac does not know TeX's fonts by their own names
        \usepackage{unicode-math}
        \defaultfontfeatures[texgyretermes,texgyreheros]{Extension=.otf, UprightFont=*-regular,
          BoldFont=*-bold, ItalicFont=*-italic, BoldItalicFont=*-bolditalic}
        \setmainfont{texgyretermes}
        \setsansfont{texgyreheros}[Scale=MatchLowercase]
        \setmonofont{DejaVuSansMono}[Extension=.ttf, BoldFont=*-Bold, AutoFakeSlant, Scale=0.82]
        \setmathfont{texgyretermes-math.otf}
      fvset: \fvset{fontsize=\footnotesize}
      preamble: |
        \setcounter{secnumdepth}{-1}  % a section 2.4 would be taken for the paper's
        \setcounter{tocdepth}{0}
        \usepackage[labelformat=empty,font=small,skip=0pt]{caption}
        \renewcommand{\bottomtitlespace}{4\baselineskip}  % or a solution leaves its question
        \newenvironment{fold}{\list{}{\leftmargin=1.5em}\item\relax\small\vspace{-1em}}{\endlist\medskip}
        \renewcommand{\sphinxtablecontinued}[1]{}  % it would number the table
        \newcolumntype{T}{L}  % cells are ragged, not justified
        \newcolumntype{\X}[2]{>{\raggedright\arraybackslash}p{\dimexpr\linewidth*#1/#2-2\tabcolsep}}
        \renewcommand{\arraystretch}{1.25}
        \AtBeginEnvironment{savenotes}{\small}  % which Sphinx puts round each table
        \titleformat{\chapter}{\sffamily\bfseries\LARGE\raggedright}{}{0pt}{}
        \titlespacing*{\chapter}{0pt}{0pt}{1em}
        \titleformat{\part}[display]{\sffamily\bfseries\Huge\centering}{Part \thepart}{1em}{}
        \emergencystretch=2em
      maketitle: |
        \begin{titlepage}\sffamily\raggedright\vspace*{5cm}
        {\Huge\bfseries Noise spectroscopy in finite time\par}\vspace{1.5cm}
        {\Large An independent companion to Xinyi Sui and Mankei Tsang,\par
        \emph{Spectrum analysis with quantum dynamical systems.\\II.~Finite-time analysis}\par}
        \vfill The noisespec developers\par\today
        \end{titlepage}
      tableofcontents: \renewcommand{\contentsname}{Contents}{\small\sphinxtableofcontents}
