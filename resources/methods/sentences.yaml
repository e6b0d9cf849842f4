# A Jinja template for each method of resources/schemas/methods. A method's options are its variables.
normalization:
  none: No normalization was applied.
  median: >-
    Samples were normalized by shifting their log2 values to the same median
    {{- " of the ratios to each feature's mean" if basis == "ratios" }}.
  mode: Samples were normalized by centring each on the mode of its log2 ratios to the others.
  quantile: Samples were quantile-normalized ({{ cite("bolstad2003") }}).
  loess: >-
    Each sample's intensity-dependent bias was removed by a robust local regression against the average sample
    (span {{ span }}).
  standards: Samples were normalized by shifting their log2 values to level the standards {{ proteins | named }}.
  reference_channel: >-
    Each value was taken relative to the reference channels of its plex
    {%- if references %} ({{ references | named }}){% endif %}
    {{- ", and the channels were centred on their medians" if centre == "median" }}.
  regression: >-
    Runs were normalized by {{ "lowess" if fit == "lowess" else "orthogonal" }} regression
    {%- if fit == "lowess" %} (span {{ span }}){% endif %}
    {% if reference == "single" or run.one_reference %} against a single reference run
    {{- ", since the alternating stages failed" if reference != "single" }}
    {%- else %} against reference runs, within and across replicates in turn (tolerance {{ tolerance }} per run, at most
    {{ max_rounds }} rounds){% endif %}, adapted from {{ cite("du2008") }}. Slopes were fitted on the {{ scale }} scale
    to the features between the {{ lower_quantile }} and {{ upper_quantile }} quantiles of abundance and within
    {{ outlier_sd }} standard deviations of the line.

ratio_normalization:
  none: The ratios were not normalized.
  median: Each run's log2 ratios were centred on their median. {% include "parts/between_runs.txt" %}
  loess: >-
    Each run's lowess curve of log2 ratio on abundance (span {{ span }}) was subtracted.
    {% include "parts/between_runs.txt" %}
  auto: >-
    {% if run.auto == "lowess" %} Since the log2 ratios drifted with abundance, each run's lowess curve (span
    {{ span }}) was subtracted.
    {% elif run.no_abundance %} Each run's log2 ratios were centred on their median, since the input gave no abundance
    to check for a drift.
    {% elif run.auto == "the median" %} Since no clear drift with abundance was found, each run's log2 ratios were
    centred on their median.
    {% else %} Each run's log2 ratios were centred by lowess if they drifted with abundance, and else on their median.
    {% endif %} {% include "parts/between_runs.txt" %}

imputation:
  none: Missing values were not imputed.
  normal: >-
    Missing values were drawn from a normal distribution around the feature's mean in that condition, or around the
    lower Tukey fence of all values where the condition had no value ({{ cite("berg2019") }}).
    {% if settings.decision is defined and draws > 1 %}{% include "parts/draws.txt" %}{% endif %}
  downshift: >-
    Missing values were drawn from a normal distribution centred {{ shift }} standard deviations below the sample's
    mean, with a width of {{ width }} standard deviations.
    {% if settings.decision is defined and draws > 1 %}{% include "parts/draws.txt" %}{% endif %}
  min: Missing values were replaced by the lowest value of the {{ "whole table" if scope == "global" else scope }}.
  knn: Missing values were imputed from the {{ neighbors }} nearest features ({{ cite("troyanskaya2001") }}).
  random_forest: >-
    Missing values were imputed by iterated random forests of {{ trees }} trees, in at most {{ max_iterations }} passes
    ({{ cite("stekhoven2012") }}).
  temporal: >-
    Missing values were filled by {{ "linear interpolation between" if interpolation == "time" else "the mean of" }}
    the neighbouring times in series that had two thirds of their times, and otherwise by the median of at least
    {{ min_cluster }} replicates that lay within a log2 distance of {{ cluster_radius }} from it ({{ cite("du2008") }}).

rollup:
  sum: A protein's abundance was the sum of its features' intensities.
  mean: A protein's value was the mean of its features' log2 {{ "ratios" if of_ratios else "intensities" }}.
  median: A protein's value was the median of its features' log2 {{ "ratios" if of_ratios else "intensities" }}.
  top3: A protein's abundance was the mean intensity of its {{ top }} most intense features.
  median_polish: Protein abundances were estimated from the features' log2 intensities by Tukey's median polish.
  maxlfq: >-
    Protein abundances were fitted to the median feature ratios of all pairs of samples, as in MaxLFQ
    ({{ cite("cox2014") }}) but without its delayed normalization and its stabilization of large ratios.
  weighted: >-
    Protein abundances were estimated as robust means of the features' log2 intensities, with each feature's own level
    taken out and weights from its noise.

statistics:
  fold_change: Log2 {{ "changes" if model.numeric else "fold changes" }} were estimated with {% include "parts/design.txt" %}, and no test was made.
  student_t: >-
    {% if of_ratios %} The log2 ratios were tested with a one-sample t-test, taking every run as independent.
    {% else %} Groups were compared with Student's two-sided t-test, without covariates or blocks. {% endif %}
  welch_t: Groups were compared with Welch's two-sided t-test, without covariates or blocks.
  linear: >-
    {% include "parts/linear.txt" %} Contrasts were tested with ordinary t- or F-statistics.
  moderated_t: >-
    {% include "parts/linear.txt" %} Contrasts were tested with empirical Bayes moderated t- or F-statistics
    ({{ cite("smyth2004") }}).
    {% if trend %} The prior variance followed the mean intensity. {% endif %}
    {% if by_count %} The prior variance followed the number of features, after {{ cite("zhu2020") }}. {% endif %}
    {% if robust %} The prior was estimated robustly ({{ cite("phipson2016") }}). {% endif %}
  counts: >-
    Counts were fitted by a negative binomial model with {% include "parts/design.txt" %}
    {%- if model.block %} and an effect for each "{{ model.block }}"{% endif %}, taking empty cells as zero.
    {% if depth == "common" %} Each sample's depth was estimated from the proteins seen in at least half of the
    reference samples, and used as an offset.
    {% elif depth == "total" %} Each sample's total count was used as an offset. {% endif %}
    The p-values of likelihood-ratio tests were averaged over each {{ settings.level }}'s posterior distribution of the
    dispersion, whose prior was estimated from all {{ settings.level }}s.
  joint: >-
    Contrasts were tested with pepweave's joint model and {% include "parts/design.txt" %}
    {%- if model.block %}, with the block "{{ model.block }}" as a random term{% endif %}. The model tests the
    change in intensity with moderated variances ({{ cite("smyth2004") }}) and, where the data allow it, adds the
    likelihood of which features were detected, under each sample's own limit and
    depth{{ ", and the evidence of how well a protein's features agree" if settings.level == "protein" }}.
    {% if bias | default(true) %} A bias between conditions was allowed for where the data showed one. {% endif %}
    {% include "parts/random.txt" %}
    {% if settings.get("conditions") or model.contrasts.values() | map(attribute="parts") | map("list") | sum(start=[])
    | reject("in", model.numeric) | list %} Variances were allowed to differ between conditions. {% endif %}

time_statistics:
  moderated_f: The test was an F-test with moderated variances ({{ cite("smyth2004") }}).
  edge: >-
    The statistic was the relative drop in the residual sum of squares, with a null distribution from {{ rounds }}
    bootstrap rounds of the residuals ({{ cite("storey2005") }}).

distance:
  whitened: >-
    Proteins were compared by the distance between their {{ "robust" if robust }} mean square-root profiles
    {{- ", scaled by the covariance of the noise" if whiten }}
    {{- ", relative to both proteins' distances from the average protein" if relative }}.
    {{ "Proteins with few profiles were shrunk towards their neighbours." if shrink }}
  mallows: >-
    Proteins were compared by the Mallows distance between their signatures over the clusters
    ({{ cite("kirchner2010") }}).
  pcp: >-
    Proteins were compared by protein correlation profiling, as the median squared distance of their profiles from the
    reference's mean.
