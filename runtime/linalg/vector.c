#include "linalg/vector.h"

#include <math.h>
#include <string.h>

void formc_vector_zero(formc_index n, double *x)
{
    memset(x, 0, (size_t)n * sizeof *x);
}

void formc_vector_copy(formc_index n, const double *x, double *y)
{
    if (x != y)
        memcpy(y, x, (size_t)n * sizeof *x);
}

void formc_vector_scale(formc_index n, double factor, double *x)
{
#pragma omp simd
    for (formc_index i = 0; i < n; i++)
        x[i] *= factor;
}

void formc_vector_add(formc_index n, double factor, const double *x, double *y)
{
    if (factor == 0)
        return;
#pragma omp simd
    for (formc_index i = 0; i < n; i++)
        y[i] += factor * x[i];
}

void formc_vector_blend(formc_index n, double a, const double *x, double b, const double *y,
                        double *z)
{
    const double *const first = a == 0 ? y : x;
#pragma omp simd
    for (formc_index i = 0; i < n; i++)
        z[i] = a * first[i] + b * y[i];
}

double formc_vector_dot(formc_index n, const double *x, const double *y)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (formc_index i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

double formc_vector_max(formc_index n, const double *x)
{
    /* Sums of magnitudes are NaN only if a term is. Several chains hide the delays. */
    enum { CHAINS = 4 };
    double largest[CHAINS] = {0}, sums[CHAINS] = {0};
    for (int64_t i = 0; i < n; i += CHAINS) {
#pragma GCC unroll 4
        for (int k = 0; k < CHAINS; k++) {
            const double size = k < n - i ? fabs(x[i + k]) : 0;
            largest[k] = largest[k] > size ? largest[k] : size;
            sums[k] += size;
        }
    }
    if (isnan(sums[0] + sums[1] + sums[2] + sums[3]))
        return NAN;
    return fmax(fmax(largest[0], largest[1]), fmax(largest[2], largest[3]));
}

double formc_vector_norm(formc_index n, const double *x)
{
    double sum = formc_vector_dot(n, x, x);
    if (sum > 1e-280 && sum < 1e280)
        return sqrt(sum);
    const double largest = formc_vector_max(n, x);
    if (largest == 0 || !isfinite(largest))
        return largest;
    sum = 0;
    for (formc_index i = 0; i < n; i++)
        sum += (x[i] / largest) * (x[i] / largest);
    return largest * sqrt(sum);
}

double formc_vector_normalise(formc_index n, double *x)
{
    const double norm = formc_vector_norm(n, x);
    if (norm != 0)
        formc_vector_scale(n, 1 / norm, x);
    return norm;
}

void formc_vector_random(formc_index n, uint64_t seed, double *x)
{
    /* Knuth's 64-bit linear congruence, whose high bits are good. */
    uint64_t bits = (seed + 1) * 0x9E3779B97F4A7C15U;
    for (formc_index i = 0; i < n; i++) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        x[i] = 1.5 * (double)(bits >> 11) * 0x1p-53 - 0.5;
    }
}
