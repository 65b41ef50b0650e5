package org.countermatch.report.text;

/** The papers that a methods paragraph can cite. */
public enum Citation {
    COUNTER_MATCHING(
            "Langholz B, Borgan Ø. Counter-matching: a stratified nested case-control sampling method. Biometrika 1995;82:69–79."),
    CASE_COHORT(
            "Prentice RL. A case-cohort design for epidemiologic cohort studies and disease prevention trials. Biometrika 1986;73:1–11."),
    COMPLEX_SAMPLING(
            "Langholz B, Goldstein L. Conditional logistic analysis of case-control studies with complex sampling. Biostatistics 2001;2:63–84."),
    SAMPLED_RISK_SETS(
            "Borgan Ø, Goldstein L, Langholz B. Methods for the analysis of sampled cohort data in the Cox proportional hazards model. Ann Stat 1995;23:1749–1778."),
    COX("Cox DR. Regression models and life-tables. J R Stat Soc B 1972;34:187–220."),
    TWO_STAGE("Breslow NE, Cain KC. Logistic regression for two-stage case-control data. Biometrika 1988;75:11–20."),
    WEIGHTED(
            "Samuelsen SO. A pseudolikelihood approach to analysis of nested case-control studies. Biometrika 1997;84:379–394."),
    CALIBRATED(
            "Breslow NE, Lumley T, Ballantyne CM, Chambless LE, Kulich M. Using the whole cohort in the analysis of case-cohort data. Am J Epidemiol 2009;169:1398–1405."),
    FULL_LIKELIHOOD(
            "Scheike TH, Juul A. Maximum likelihood estimation for Cox's regression model under nested case-control sampling. Biostatistics 2004;5:193–206."),
    PENALTY("Firth D. Bias reduction of maximum likelihood estimates. Biometrika 1993;80:27–38."),
    EXCESS(
            "Cologne J, Langholz B. Selecting controls for assessing interaction in nested case-control studies. J Epidemiol 2003;13:193–202."),
    RERI(
            "Zou GY. On the estimation of additive interaction by use of the four-by-two table and beyond. Am J Epidemiol 2008;168:212–224."),
    HETEROGENEITY("Cochran WG. The combination of estimates from different experiments. Biometrics 1954;10:101–129."),
    FALSE_DISCOVERY(
            "Benjamini Y, Hochberg Y. Controlling the false discovery rate: a practical and powerful approach to multiple testing. J R Stat Soc B 1995;57:289–300."),
    IMPUTATION("White IR, Royston P. Imputing missing covariate values for the Cox model. Stat Med 2009;28:1982–1998."),
    COMPATIBLE_IMPUTATION(
            "Bartlett JW, Seaman SR, White IR, Carpenter JR. Multiple imputation of covariates by fully conditional specification: accommodating the substantive model. Stat Methods Med Res 2015;24:462–487."),
    ATTRIBUTABLE(
            "Bruzzi P, Green SB, Byar DP, Brinton LA, Schairer C. Estimating the population attributable risk for multiple risk factors using case-control data. Am J Epidemiol 1985;122:904–914."),
    ABSOLUTE_RISK(
            "Langholz B, Borgan Ø. Estimation of absolute risk from nested case-control data. Biometrics 1997;53:767–774.");

    final String text;

    Citation(String text) {
        this.text = text;
    }
}
